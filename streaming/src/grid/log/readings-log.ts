import { RowBuffer, type RowsToBuffer } from "@windrow/core/columns";
import { handledLater } from "@windrow/core/pool";
import { cover, DAY_MS, floorTo } from "@windrow/core/time";
import { partFormat } from "@windrow/formats/encoding";
import { freeWritten, readingSchema, type ShardWriter } from "@windrow/sinks/lake";
import type { Origin } from "../../sources/source.js";
import type { WorkerContext } from "../worker-context.js";
import { GATHERED_ROWS, type LogGroup } from "./encode-readings.js";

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

  /** One is filled while the other is encoded. */
  private readonly buffers = [new RowBuffer(GATHERED_ROWS), new RowBuffer(GATHERED_ROWS)];
  private encoding = Promise.resolve();

  constructor(
    private readonly writer: ShardWriter,
    private readonly pool: WorkerContext["pool"],
  ) {}

  async append(
    readings: LogGroup[] | RowsToBuffer,
    rejections: readonly Rejection[],
  ): Promise<void> {
    if (Array.isArray(readings)) this.hold(readings);
    else await this.gather(readings);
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
    await this.encodeGathered();
    await this.encoding;
    await this.spilling;
    await this.spill();
  }

  private async gather(rows: RowsToBuffer): Promise<void> {
    for (
      let row = this.buffers[0]!.append(rows);
      row < rows.length;
      row = this.buffers[0]!.append(rows, row)
    ) {
      await this.encodeGathered();
    }
  }

  /** Resolves once there is an empty buffer to fill. */
  private async encodeGathered(): Promise<void> {
    const { rows } = this.buffers[0]!;
    if (rows.length === 0) return;
    await this.encoding;
    this.buffers.reverse()[0]!.clear();
    const groups = this.pool.run("encodeLog", { rows, places: this.writer.settings.places });
    this.encoding = handledLater(groups.then((encoded) => this.hold(encoded)));
  }

  private hold(groups: readonly LogGroup[]): void {
    for (const group of groups) {
      const day = floorTo(group.times.fromMs, DAY_MS);
      if (!this.days.has(day)) this.days.set(day, []);
      this.days.get(day)!.push(group);
      this.heldBytes += group.encoded.bytes.length + GROUP_OVERHEAD_BYTES;
    }
  }

  private async spill(): Promise<void> {
    const { writer } = this;
    const days = [...this.days.values()];
    const rejectedLines = this.rejectedLines.splice(0);
    this.days.clear();
    this.heldBytes = 0;
    const schema = readingSchema(writer.settings.places);
    for (const groups of days) {
      const times = groups.map((group) => group.times).reduce(cover);
      const encoded = freeWritten(groups.map((group) => group.encoded));
      await writer.stageReadings(times, partFormat("parquet").assemble(schema, encoded));
    }
    if (rejectedLines.length > 0) await writer.stageRejected(rejectedLines);
  }
}

function toJsonLine({ origin, reason, text }: Rejection): string {
  return `${JSON.stringify({ ...origin, reason, text })}\n`;
}
