import type { RawText } from "../../text/text.js";
import type { Layout } from "../layout.js";
import type { Rules } from "../rules.js";
import { Misfit } from "./sample.js";

export interface Sniffing {
  readonly origin: string;
  readonly rules: Rules;
  /** No more lines will come, so the few there are must do. */
  readonly isComplete: boolean;
  readonly isMessages: boolean;
}

/** What a sample leaves unsure. */
export interface Caveats {
  /** Warnings for the user. None names the origin, so that each is said once for all files. */
  readonly doubts: readonly string[];
  /** A long table's second kind of measurement may begin far down, so it deserves a long look. */
  readonly isLongTable?: boolean;
  /** The times are read as UTC only because nothing in the sample says otherwise. */
  readonly isZoneUnstated?: boolean;
}

export interface Finding extends Caveats {
  readonly layout: Layout;
  /** Where the records begin, if there is a header to pass over. */
  readonly dataStart?: number;
}

/** There is a header, but no data under it yet. */
export interface LoneHeader {
  readonly header: readonly RawText[];
}

/** The first result. Failing that, it throws the misfit that the most records agree on. */
export function firstToFit<Result>(attempts: readonly (() => Result)[]): Result {
  const misfits: Misfit[] = [];
  for (const attempt of attempts) {
    try {
      return attempt();
    } catch (error) {
      if (!(error instanceof Misfit)) throw error;
      misfits.push(error);
    }
  }
  throw misfits.sort((a, b) => b.recordCount - a.recordCount)[0];
}
