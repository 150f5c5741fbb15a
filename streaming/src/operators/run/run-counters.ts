import { WindrowError } from "@windrow/core/errors";
import type { Logger } from "@windrow/core/logger";
import { countOf, formatCount } from "@windrow/core/wording";
import { quoted } from "../argument-checks.js";
import type { Rejection, RunOptions } from "./options.js";

export interface RunSummary {
  /** Items that the sources gave. */
  readonly items: number;
  readonly rejected: number;
  readonly late: number;
}

/** Counts what a run reads and loses. It warns at the 1st loss of a kind, the 10th, the 100th… */
export class RunCounters {
  readonly counts = { items: 0, rejected: 0, late: 0 };
  private firstRejection: string | undefined;

  constructor(
    private readonly options: RunOptions,
    private readonly logger: Logger,
  ) {}

  reject(rejection: Rejection): void {
    this.options.onRejected?.(rejection);
    const count = ++this.counts.rejected;
    if (!isPowerOfTen(count)) return;
    this.firstRejection ??= describe(rejection);
    this.logger.warn(`Rejected ${describe(rejection)} (${formatCount(count)} so far).`);
  }

  late(item: unknown): void {
    this.options.onLate?.(item);
    const count = ++this.counts.late;
    if (!isPowerOfTen(count)) return;
    this.logger.warn(
      `${quoted(item)} came after its batch was complete, and enters only the windows still open ` +
        `(${formatCount(count)} so far); allow more lateness.`,
    );
  }

  /** Bounded input of which nothing could be used is a mistake, not an empty result. */
  refuseAllRejected(): void {
    const { items, rejected } = this.counts;
    if (rejected === 0 || items > 0) return;
    throw new WindrowError(
      `Nothing in the input could be used. The first of ${countOf(rejected, "rejected record")} ` +
        `is ${this.firstRejection}.`,
    );
  }

  report(): void {
    const { rejected, late } = this.counts;
    if (rejected > 1) this.logger.warn(`${countOf(rejected, "record")} were rejected in all.`);
    if (late > 1) this.logger.warn(`${countOf(late, "item")} were late in all.`);
  }
}

function describe({ item, reason, origin }: Rejection): string {
  const place = Object.entries(origin ?? {}).map(([name, value]) => `${name} ${value}`);
  // A file that is set aside as a whole comes with no text, and a whole sentence for its reason.
  const what = item === "" && origin ? [] : [quoted(item)];
  if (origin) what.push(place.join(", "));
  return `${what.join(" at ")}: ${reason.replace(/\.$/, "")}`;
}

function isPowerOfTen(count: number): boolean {
  return Number.isInteger(Math.log10(count));
}
