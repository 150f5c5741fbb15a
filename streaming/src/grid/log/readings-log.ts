import { handledLater } from "@windrow/core/pool";
import { DAY_MS, floorTo, type TimeRange } from "@windrow/core/time";
import { type EncodedGroup, partFormat } from "@windrow/formats/encoding";
import { readingSchema, type ShardWriter } from "@windrow/sinks/lake";
import type { Origin } from "../../sources/source.js";
import { freeWritten } from "./free-buffers.js";

/** Encoded readings, all of one day. */
export interface LogGroup {
  readonly times: TimeRange;
  readonly encoded: EncodedGroup;
}

export interface Rejection {
  readonly origin: Origin;
  readonly text: string;
  readonly reason: string;
}

/** What is held in memory before it goes to files. */
const MAX_HELD_BYTES = 8 * 1024 * 1024;
/** A row group's statistics and offsets, until its file's footer is written. */
const GROUP_OVERHEAD_BYTES = 2048;

/** Gathers what a shard reads into few files: `readings/` by day, and `rejected/`. */
export class ReadingsLog {
  private readonly days = new Map<number, LogGroup[]>();
  private readonly rejectedLines: Buffer[] = [];
  private heldBytes = 0;
  private spilling = Promise.resolve();

  constructor(private readonly writer: ShardWriter) {}

  async append(groups: readonly LogGroup[], rejections: readonly Rejection[]): Promise<void> {
    for (const group of groups) {
      const day = floorTo(group.times.fromMs, DAY_MS);
      if (!this.days.has(day)) this.days.set(day, []);
      this.days.get(day)!.push(group);
      this.heldBytes += group.encoded.bytes.length + GROUP_OVERHEAD_BYTES;
    }
    if (rejections.length > 0) {
      const lines = Buffer.from(rejections.map(toJsonLine).join(""));
      this.rejectedLines.push(lines);
      this.heldBytes += lines.length;
    }
    if (this.heldBytes < MAX_HELD_BYTES) return;
    // One spill is written while the next is gathered.
    await this.spilling;
    this.spilling = handledLater(this.spill());
  }

  /** Stages all that is held, for the next commit. */
  async flush(): Promise<void> {
    await this.spilling;
    await this.spill();
  }

  private async spill(): Promise<void> {
    const { writer } = this;
    const days = [...this.days.values()];
    const rejectedLines = this.rejectedLines.splice(0);
    this.days.clear();
    this.heldBytes = 0;
    const schema = readingSchema(writer.settings.places);
    for (const groups of days) {
      const times = groups.map((group) => group.times).reduce(span);
      const encoded = freeWritten(groups.map((group) => group.encoded));
      await writer.stageReadings(times, partFormat("parquet").assemble(schema, encoded));
    }
    if (rejectedLines.length > 0) await writer.stageRejected(rejectedLines);
  }
}

function toJsonLine({ origin, reason, text }: Rejection): string {
  return `${JSON.stringify({ ...origin, reason, text })}\n`;
}

function span(a: TimeRange, b: TimeRange): TimeRange {
  return { fromMs: Math.min(a.fromMs, b.fromMs), toMs: Math.max(a.toMs, b.toMs) };
}
