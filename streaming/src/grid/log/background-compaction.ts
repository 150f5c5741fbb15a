import { messageOf } from "@windrow/core/errors";
import { dayOf } from "@windrow/core/time";
import { compactForStream, type ShardWriter } from "@windrow/sinks/lake";
import type { ShardPlan } from "../stream-plan.js";

/** After giving way to another rewrite or a slower shard, a stream tries again this much later. */
const RETRY_MS = 60_000;

/** A stream that gets this far ahead while a day is compacted, as in a replay, waits for that. */
const MAX_LEAD_MS = 3_600_000;

/** Compacts each day once it is finished, beside the stream's own work. */
export class BackgroundCompaction {
  /** The days before it are done. */
  private doneToMs = -Infinity;
  private retryAtMs = -Infinity;
  private startedAtOpenMs = -Infinity;
  private running: Promise<void> | undefined;
  private readonly stop = new AbortController();

  constructor(
    private readonly plan: ShardPlan,
    private readonly writer: ShardWriter,
  ) {}

  /** Called after each commit. In a group, the member with the first shard compacts for all. */
  async consider(firstOpenMs: number, isEnd = false): Promise<void> {
    if (firstOpenMs - this.startedAtOpenMs > MAX_LEAD_MS) await this.running;
    const { plan, writer } = this;
    const finishedToMs = dayOf(firstOpenMs).fromMs;
    const isDue = finishedToMs > this.doneToMs && plan.now() >= this.retryAtMs;
    if (!isDue || this.running || !writer.isPacked || writer.shard !== 0) return;
    this.startedAtOpenMs = firstOpenMs;
    this.running = this.compact(finishedToMs, isEnd).finally(() => {
      this.running = undefined;
    });
  }

  /** For the end of a run that was not stopped. */
  async finish(firstOpenMs: number): Promise<void> {
    await this.running;
    this.retryAtMs = -Infinity;
    await this.consider(firstOpenMs, true);
    await this.running;
  }

  async close(): Promise<void> {
    this.stop.abort();
    await this.running;
  }

  /** The readings and windows are safe without it, so a failure only warns. */
  private async compact(finishedToMs: number, isEnd: boolean): Promise<void> {
    const { lake, settings, logger, now } = this.plan;
    const signal = AbortSignal.any([this.plan.signal, this.stop.signal]);
    try {
      this.doneToMs = await compactForStream({ lake, settings, signal }, this.doneToMs, isEnd);
      if (this.doneToMs < finishedToMs) this.retryAtMs = now() + RETRY_MS;
    } catch (error) {
      this.doneToMs = finishedToMs;
      if (signal.aborted) return;
      logger.warn(
        `Small parts were not packed; run "windrow compact ${lake.location}" once this is mended: ${messageOf(error)}`,
      );
    }
  }
}
