import type { ReadingsPayload } from "@windrow/formats/readings";
import { addCounts, Retention, ShardWriter } from "@windrow/sinks/lake";
import type { StoredClocksV1 } from "../event-time/max-event-times.js";
import { Watermark, type WatermarkState } from "../event-time/watermark.js";
import type { Source } from "../sources/source.js";
import { InputWarnings, MAX_OPENING_REJECTS } from "./ingest/input-warnings.js";
import { type ParsedChunk, parseChunks } from "./ingest/parse-chunks.js";
import { BackgroundCompaction } from "./log/background-compaction.js";
import { CommitPacer } from "./log/commit-pacer.js";
import { PendingCommit } from "./log/pending-commit.js";
import type { ShardPlan } from "./stream-plan.js";
import { WindowEngine } from "./windows/window-engine.js";

const WAIT_MS = 1000;
/** While a commit or an idle flush is waiting for its time. */
const SHORT_WAIT_MS = 200;

/** One shard's loop: scan, log, fold, move the watermark, commit, wait. */
export class ShardStream {
  private readonly engine: WindowEngine;
  private readonly pending: PendingCommit;
  private readonly watermark: Watermark;
  private readonly pacer: CommitPacer;
  private readonly warnings: InputWarnings;
  private readonly retention: Retention;
  private readonly compaction: BackgroundCompaction;
  private progress: WatermarkState;
  private lastReadingMs: number;

  constructor(
    private readonly plan: ShardPlan,
    private readonly writer: ShardWriter,
    private readonly source: Source<ReadingsPayload>,
  ) {
    const { workerContext, latenessMs, now } = plan;
    const { clock, watermarkMs, heldBy, latestMs, isIdle } = writer.summary;
    const { windowMs } = plan.settings;
    this.engine = new WindowEngine({ ...plan, writer, commit: () => this.commit() });
    this.pending = new PendingCommit(writer, workerContext.pool);
    this.compaction = new BackgroundCompaction(plan, writer);
    this.watermark = new Watermark({ latenessMs, windowMs, now }, clock as StoredClocksV1 | null);
    this.pacer = new CommitPacer(now);
    this.warnings = new InputWarnings(plan.logger, plan.lake.location);
    this.retention = new Retention(writer, plan.retainMs);
    this.progress = { watermarkMs: watermarkMs ?? -Infinity, heldBy, own: { latestMs, isIdle } };
    this.lastReadingMs = now();
  }

  async run(): Promise<void> {
    try {
      if (!(await this.recover())) return;
      while (await this.step()) await this.source.wait(this.waitMs);
    } finally {
      this.engine.release();
      await this.compaction.close();
    }
    this.warnings.reportNow();
  }

  private async recover(): Promise<boolean> {
    const hasLostWindows = await this.writer.hasLostWindows();
    if (hasLostWindows) {
      const { location } = this.plan.lake;
      this.plan.logger.warn(
        `Windows were deleted from ${location}; run "windrow batch recompute ${location}" ` +
          "to bring the final ones back.",
      );
    }
    return this.engine.recover(hasLostWindows || this.writer.summary.hasDueWindows);
  }

  /** One scan and what follows from it. False once the run is over. */
  private async step(): Promise<boolean> {
    const startedMs = Date.now();
    await this.scan();
    // A scan that was cut short may have left older readings unread, so time must not move.
    // One more gives what a connection still holds.
    if (this.plan.signal.aborted) {
      await this.scan();
      if (!this.hasNoReading) await this.commit();
      return false;
    }
    const isEnd = this.plan.once || this.source.isExhausted();
    if (this.hasNoReading && !this.mayAwaitReading(isEnd)) return false;
    this.progress = this.settle(startedMs, isEnd);
    const flushes = isEnd || this.isIdleFlushDue;
    if (flushes || this.isCommitDue) {
      await this.engine.advance(this.progress.watermarkMs, flushes);
      await this.commit();
      if (isEnd) await this.compaction.finish(this.engine.firstOpenMs);
      await this.retention.prune(isEnd, () => this.commit());
      if (!isEnd) await this.compaction.consider(this.engine.firstOpenMs);
      this.warnings.report();
    }
    return !isEnd;
  }

  private async scan(): Promise<void> {
    const { workerContext, settings } = this.plan;
    const lake = () => ({ places: settings.places, ...this.engine.batching });
    this.pacer.beginScan();
    const failures: unknown[] = [];
    const chunks = untilFailure(this.source.scan(), failures);
    for await (const chunk of parseChunks(workerContext, chunks, lake)) {
      await this.accept(chunk);
      if (this.pacer.isScanOverdue && !this.hasNoReading) await this.commit();
    }
    if (failures.length === 0) return;
    if (this.pending.cannotBeReadAgain && !this.hasNoReading) await this.commit();
    throw failures[0];
  }

  private async accept(chunk: ParsedChunk): Promise<void> {
    const { content } = chunk;
    const lateCount = content ? await this.engine.add(content.batch) : 0;
    await this.pending.add(chunk, lateCount);
    this.warnings.add(chunk, lateCount);
    if (!content || content.readingCount === 0) return;
    this.watermark.observePanes(content.input, content.batch.panes);
    this.lastReadingMs = this.plan.now();
    await this.engine.evictAfter(content.batch);
  }

  /** A lake with no reading yet. Nothing is committed, so a run with other flags starts over. */
  private get hasNoReading(): boolean {
    const readings = this.writer.summary.counts.readings + this.pending.counts.readings;
    return readings === 0 && this.plan.settings.writer !== "group";
  }

  private mayAwaitReading(isEnd: boolean): boolean {
    const { rejected } = this.pending.counts;
    if (rejected >= (isEnd ? 1 : MAX_OPENING_REJECTS)) throw this.warnings.nothingParses();
    if (isEnd) this.plan.logger.warn("Found no reading, so nothing was written.");
    return !isEnd;
  }

  private settle(scanStartedMs: number, isEnd: boolean): WatermarkState {
    const progress = this.watermark.settle(this.source.inputs(), isEnd);
    if (this.plan.format.clock === "arrival") {
      return { ...progress, watermarkMs: scanStartedMs - this.plan.latenessMs, heldBy: null };
    }
    this.warnings.addOutlier(this.watermark.outlierMs);
    return progress;
  }

  private get isIdleFlushDue(): boolean {
    const quietMs = this.plan.now() - this.lastReadingMs;
    return this.engine.hasDueWindows && quietMs >= this.plan.idleFlushMs;
  }

  private get hasChanges(): boolean {
    const { heldBy, own, watermarkMs } = this.progress;
    const { summary } = this.writer;
    const hasMoved = watermarkMs > this.engine.watermarkMs && this.plan.format.clock !== "arrival";
    return (
      !this.pending.isEmpty ||
      hasMoved ||
      this.engine.wouldClose(watermarkMs) ||
      heldBy !== summary.heldBy ||
      own.isIdle !== summary.isIdle
    );
  }

  private get isCommitDue(): boolean {
    const closesWindow = this.engine.wouldClose(this.progress.watermarkMs);
    const { readings } = this.pending.counts;
    return this.hasChanges && this.pacer.allows({ closesWindow, readings });
  }

  private get waitMs(): number {
    const awaitsFlush = this.engine.hasDueWindows && this.plan.idleFlushMs < Infinity;
    return this.hasChanges || awaitsFlush ? SHORT_WAIT_MS : WAIT_MS;
  }

  private async commit(): Promise<void> {
    const { watermarkMs, hasDueWindows } = this.engine;
    const addsToLog = !this.pending.isEmpty;
    const { positions, counts } = await this.pending.take();
    await this.writer.commit(positions, {
      latestMs: this.progress.own.latestMs,
      isIdle: this.progress.own.isIdle,
      watermarkMs: watermarkMs === -Infinity ? null : watermarkMs,
      latenessMs: this.plan.latenessMs,
      heldBy: this.progress.heldBy,
      counts: addCounts(this.writer.summary.counts, counts),
      hasDueWindows,
      clock: this.watermark.save(),
    });
    this.plan.counters.addCommitted(counts);
    if (addsToLog) this.pacer.committed();
    await this.source.committed?.(positions);
  }
}

async function* untilFailure<Item>(items: AsyncIterable<Item>, failures: unknown[]) {
  try {
    yield* items;
  } catch (error) {
    failures.push(error);
  }
}

/**
 * Claims a shard, recovers it, and streams into it until its source ends or the signal aborts.
 * It fails with `Fenced` if another writer claims the shard meanwhile.
 */
export async function runShard(plan: ShardPlan): Promise<void> {
  const { lake, format, once, signal, logger } = plan;
  const writer = await ShardWriter.claim(lake, plan.shard, plan.settings);
  const positions = new Map(writer.positions);
  const outputs = [lake.location];
  const source = await plan.source({ format, positions, once, outputs, signal, logger });
  try {
    await new ShardStream(plan, writer, source).run();
  } finally {
    await writer.abandon();
    await source.close();
  }
}
