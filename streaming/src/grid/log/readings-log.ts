import { type CodedTexts, isPacked, RowBuffer, type RowsToBuffer } from "@windrow/core/columns";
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

  /** By the id of their list of sensors' names: each thread that parses has its own. */
  private readonly gathering = new Map<string, RowBuffer>();
  private readonly idleBuffers: RowBuffer[] = [];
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
    for (const listId of this.gathering.keys()) await this.encodeGathered(listId);
    await this.encoding;
    await this.spilling;
    await this.spill();
  }

  private async gather(rows: RowsToBuffer): Promise<void> {
    const names = (rows.columns.sensor as CodedTexts | undefined)?.texts;
    const listId = names && isPacked(names) ? names.id : "";
    for (let row = 0; row < rows.length; ) {
      const buffer =
        this.gathering.get(listId) ?? this.idleBuffers.pop() ?? new RowBuffer(GATHERED_ROWS);
      this.gathering.set(listId, buffer);
      row = buffer.append(rows, row);
      if (row < rows.length) await this.encodeGathered(listId);
    }
  }

  /** One buffer is encoded while the next is filled. */
  private async encodeGathered(listId: string): Promise<void> {
    const buffer = this.gathering.get(listId)!;
    this.gathering.delete(listId);
    await this.encoding;
    const encode = async () => {
      this.hold(
        await this.pool.run("encodeLog", {
          rows: buffer.rows,
          places: this.writer.settings.places,
        }),
      );
      buffer.clear();
      this.idleBuffers.push(buffer);
    };
    this.encoding = handledLater(encode());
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
