import type { ReadingSettings } from "../readings/reading-settings.js";
import type { Layout } from "../records/layout.js";
import type { RawText } from "../text/lines.js";
import type { Caveats, inferSchema } from "./infer-schema.js";
import { LayoutMismatch } from "./sample.js";

export interface InferenceContext {
  readonly origin: string;
  readonly settings: ReadingSettings;
  /** No more lines will come, so the few there are must do. */
  readonly isComplete: boolean;
  readonly isMessages: boolean;
  /** Finds what a sample's columns mean, or throws. `inferSchema` by default. */
  readonly mapColumns?: typeof inferSchema;
}

export interface InferredLayout extends Caveats {
  readonly layout: Layout;
  /** Where the records begin, if there is a header to pass over. */
  readonly dataStart?: number;
}

/** There is a header, but no data under it yet. */
export interface LoneHeader {
  readonly header: readonly RawText[];
}

/** The first result. Failing that, it throws the mismatch that the most records agree on. */
export function firstToFit<Result>(attempts: readonly (() => Result)[]): Result {
  const mismatches: LayoutMismatch[] = [];
  for (const attempt of attempts) {
    try {
      return attempt();
    } catch (error) {
      if (!(error instanceof LayoutMismatch)) throw error;
      mismatches.push(error);
    }
  }
  throw mismatches.sort((a, b) => b.recordCount - a.recordCount)[0];
}
