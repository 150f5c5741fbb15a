import { WindrowError } from "@windrow/core/errors";
import type { Logger } from "@windrow/core/logger";
import { formatTime } from "@windrow/core/time";
import { countOf, truncate } from "@windrow/core/wording";
import type { Rejection } from "../log/readings-log.js";
import type { ParsedChunk } from "./parse-chunks.js";

/** A live feed may begin with a few bad lines, but not with this many and nothing else. */
export const MAX_OPENING_REJECTS = 20;

const REPEAT_AFTER_MS = 60_000;
const MAX_DISTINCT_WARNINGS = 100;
const MAX_QUOTED_CHARACTERS = 80;

/** Tells the user what is wrong with the input, without a line of log for each line of it. */
export class InputWarnings {
  private readonly said = new Set<string>();
  private reportedMs = -Infinity;
  private rejectedCount = 0;
  private lateCount = 0;
  private firstRejection: Rejection | undefined;
  private outlierMs: number | undefined;

  constructor(
    private readonly logger: Logger,
    private readonly lakeLocation: string,
  ) {}

  add({ rejections, content }: ParsedChunk, lateCount: number): void {
    this.rejectedCount += rejections.length;
    this.lateCount += lateCount;
    this.firstRejection ??= rejections[0];
    for (const warning of content?.warnings ?? []) {
      if (this.said.has(warning) || this.said.size >= MAX_DISTINCT_WARNINGS) continue;
      this.said.add(warning);
      this.logger.warn(warning);
    }
  }

  addOutlier(timeMs: number | undefined): void {
    this.outlierMs ??= timeMs;
  }

  /** At most once a minute. */
  report(): void {
    if (performance.now() - this.reportedMs >= REPEAT_AFTER_MS) this.reportNow();
  }

  /** Says what is new since the last report. */
  reportNow(): void {
    const sentences = [
      this.aboutRejected(this.rejectedCount),
      this.aboutLate(this.lateCount),
      this.aboutOutlier(),
    ].filter((sentence) => sentence !== undefined);
    if (sentences.length === 0) return;
    for (const sentence of sentences) this.logger.warn(sentence);
    this.rejectedCount = 0;
    this.lateCount = 0;
    this.reportedMs = performance.now();
    this.firstRejection = undefined;
    this.outlierMs = undefined;
  }

  nothingParses(): WindrowError {
    const lines = countOf(this.rejectedCount, "line");
    return new WindrowError(
      `Found no reading, and rejected ${lines}. The first is ${describe(this.firstRejection!)}`,
    );
  }

  private aboutRejected(count: number): string | undefined {
    if (count === 0) return undefined;
    return (
      `Rejected ${countOf(count, "line")}, kept in ${this.lakeLocation}/rejected. ` +
      `The first is ${describe(this.firstRejection!)}`
    );
  }

  private aboutLate(count: number): string | undefined {
    if (count === 0) return undefined;
    return (
      `${countOf(count, "late reading")} missed windows that were already final; ` +
      `run "windrow batch recompute ${this.lakeLocation}" to correct them.`
    );
  }

  private aboutOutlier(): string | undefined {
    if (this.outlierMs === undefined) return undefined;
    return (
      `A reading at ${formatTime(this.outlierMs)} is far ahead of the rest; it is kept, but ` +
      "moves the watermark only if more follow it and it is not in the future."
    );
  }
}

function describe({ origin, text, reason }: Rejection): string {
  const place = Object.entries(origin).map(([key, value]) => `${key} ${value}`);
  const start = truncate(text, MAX_QUOTED_CHARACTERS);
  return `at ${place.join(", ")} (${JSON.stringify(start)}): ${reason.replace(/\.$/, "")}.`;
}
