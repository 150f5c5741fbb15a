import type { Json } from "@windrow/core/json";
import { floorTo } from "@windrow/core/time";
import type { Chunk } from "../../sources/source.js";
import type { OpenInput } from "../inputs/input.js";
import { broadcast, type Receiver } from "./receivers.js";
import type { RunCounters } from "./run-counters.js";

/** Where a reader stands in arrival time. */
export interface ReaderTime {
  completeMs: number;
  /** The batch of a scan that has not ended. A run that resumes the scan goes on with it. */
  scanEndMs?: number;
}

/** Cuts what a feed gives into batches by the clock: all of a scan joins the batch it began in. */
export class InputReader {
  /** Those that have changed since the last commit. */
  readonly positions = new Map<string, Json>();

  constructor(
    readonly feed: OpenInput<unknown>,
    private readonly intervalMs: number,
    private readonly receivers: readonly Receiver[],
    private readonly counters: RunCounters,
    readonly time: ReaderTime = { completeMs: -Infinity },
  ) {}

  /** `afterChunk` is called wherever a checkpoint would be consistent. */
  async scan(nowMs: number, afterChunk: () => Promise<void>): Promise<void> {
    this.time.scanEndMs ??= this.batchEnd(nowMs);
    const endMs = this.time.scanEndMs;
    await broadcast({ endMs, items: [] }, this.receivers);
    for await (const chunk of this.feed.source.scan()) {
      await this.take(chunk, endMs);
      await afterChunk();
    }
  }

  /** Ends a scan, and completes the batches that the clock has passed. */
  advance(nowMs: number): Promise<void> {
    return this.complete(floorTo(nowMs, this.intervalMs), false);
  }

  /** Ends the last scan, and completes its batch without waiting for the clock. */
  finish({ drain }: { drain: boolean }): Promise<void> {
    return this.complete(this.time.scanEndMs!, drain);
  }

  /** A clock that steps back leaves time standing until it has caught up. */
  batchEnd(nowMs: number): number {
    return floorTo(Math.max(nowMs, this.time.completeMs), this.intervalMs) + this.intervalMs;
  }

  private complete(timeMs: number, isLast: boolean): Promise<void> {
    const completeMs = Math.max(this.time.completeMs, timeMs);
    Object.assign(this.time, { completeMs, scanEndMs: undefined });
    return broadcast({ completeMs, isLast, inputs: this.feed.source.inputs() }, this.receivers);
  }

  private async take({ records, rejected = [], positions }: Chunk<unknown>, endMs: number) {
    for (const { text, reason, origin } of rejected) {
      this.counters.reject({ item: text, reason, origin });
    }
    if (records) {
      for await (const items of this.feed.decode(records)) {
        this.counters.counts.items += items.length;
        await broadcast({ endMs, items, input: records.input }, this.receivers);
      }
      records.release();
    }
    for (const [key, position] of positions) this.positions.set(key, position);
  }
}
