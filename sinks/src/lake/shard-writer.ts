import { basename } from "node:path/posix";
import { WindrowError } from "@windrow/core/errors";
import type { Json } from "@windrow/core/json";
import { RangeSet, type TimeRange } from "@windrow/core/time";
import { CommitLog } from "../commit-log/commit-log.js";
import { unusableRecord } from "../commit-log/commit-record.js";
import { finishCommit } from "../commit-log/finish-commit.js";
import { Staging } from "../commit-log/staging.js";
import { locate } from "../stores/files.js";
import type { Contents, Store } from "../stores/store.js";
import {
  logFileId,
  parseReadingsName,
  parseWindowName,
  type ReadingsPart,
  readingsPath,
  rejectedPath,
  type WindowPart,
  windowPath,
} from "./layout.js";
import { listReadingsParts, listWindowParts } from "./list-parts.js";
import { isPackedLake, type LakeSettings } from "./settings.js";
import { NEW_SHARD, readShard, type ShardSummary, shardLog } from "./shards.js";
import { boundStaleRanges, readCorrections, withoutCorrected } from "./stale-windows.js";

/** The part of a summary that follows from the files. */
type FileFacts = Pick<ShardSummary, "lastReadingsPath" | "lastWindowPath" | "retainedFromMs">;
type StreamFacts = Omit<ShardSummary, keyof FileFacts | "stale" | "commitDurationMs">;

/** The one writer of a shard. It names and stages parts, and commits them with source positions. */
export class ShardWriter {
  private readonly staging: Staging;
  private facts: FileFacts;
  private newlyStale = new RangeSet();
  private removals: string[] = [];
  private displaced: string[] = [];
  private logFileCount = 0;
  private commitDurationMs = 0;

  private constructor(
    private readonly log: CommitLog<ShardSummary>,
    readonly shard: number,
    readonly settings: LakeSettings,
    /** Whether a part may hold several windows. */
    readonly isPacked: boolean,
  ) {
    const { lastReadingsPath, lastWindowPath, retainedFromMs } = this.summary;
    this.facts = { lastReadingsPath, lastWindowPath, retainedFromMs };
    this.staging = new Staging(log);
  }

  static async claim(lake: Store, shard: number, settings: LakeSettings): Promise<ShardWriter> {
    await checkShard(lake, shard, settings);
    const log = await CommitLog.claim<ShardSummary>(lake, shardLog(shard));
    return new ShardWriter(log, shard, settings, await isPackedLake(lake));
  }

  get lake(): Store {
    return this.log.store;
  }

  /** As last committed. */
  get summary(): ShardSummary {
    return this.log.summary ?? NEW_SHARD;
  }

  get positions(): ReadonlyMap<string, Json> {
    return this.log.state;
  }

  get stagedCount(): number {
    return this.staging.count;
  }

  async hasLostWindows(): Promise<boolean> {
    const { lastWindowPath } = this.summary;
    if (lastWindowPath === null || (await this.lake.stat(lastWindowPath))) return false;
    // Its window may have been packed into another part.
    const { startMs } = parseWindowName(basename(lastWindowPath))!;
    return (await this.listWindows({ fromMs: startMs, toMs: startMs + 1 })).length === 0;
  }

  /** The committed parts with windows that start in `starts`. */
  async listWindows(starts: TimeRange): Promise<WindowPart[]> {
    return (await listWindowParts(this.lake, starts)).filter(({ shard }) => shard === this.shard);
  }

  /** The committed parts that may have readings in `range`. */
  async listReadings(range: TimeRange): Promise<ReadingsPart[]> {
    return (await listReadingsParts(this.lake, range)).filter(({ shard }) => shard === this.shard);
  }

  stageReadings(times: TimeRange, contents: Contents): Promise<void> {
    const path = readingsPath(times, this.nextFileId());
    this.facts = { ...this.facts, lastReadingsPath: path };
    return this.staging.add(path, contents);
  }

  stageRejected(contents: Contents): Promise<void> {
    return this.staging.add(rejectedPath(this.nextFileId()), contents);
  }

  stageWindow(startMs: number, contents: Contents): Promise<void> {
    const path = windowPath(startMs, this.shard, this.settings.format);
    this.facts = { ...this.facts, lastWindowPath: path };
    return this.staging.add(path, contents);
  }

  /** Has the part that begins at `startMs`, committed or staged, give way to one staged since. */
  displaceWindows(startMs: number, successorMs: number): void {
    const path = windowPath(startMs, this.shard, this.settings.format);
    this.displaced.push(path);
    if (startMs !== successorMs) this.staging.withdraw(path);
  }

  /** Notes that the next commit logs readings which the final windows at `starts` lack. */
  markStale(starts: TimeRange): void {
    this.newlyStale.add(starts);
  }

  /** Has the next commit remove `paths`, which only windows that start before `fromMs` need. */
  retire(paths: readonly string[], fromMs: number): void {
    const { lastReadingsPath: readings, lastWindowPath: window } = this.facts;
    this.removals = this.removals.concat(paths);
    // They go by their names' times, since they may have been packed under other names.
    this.facts = {
      lastReadingsPath:
        readings && parseReadingsName(basename(readings))!.times.toMs > fromMs ? readings : null,
      lastWindowPath:
        window && parseWindowName(basename(window))!.startMs >= fromMs ? window : null,
      retainedFromMs: fromMs,
    };
  }

  async commit(changes: ReadonlyMap<string, Json>, streamFacts: StreamFacts): Promise<void> {
    const startedMs = performance.now();
    const { files, superseded } = await this.staging.finish();
    const { commitDurationMs, facts } = this;
    const summary = { ...streamFacts, ...facts, stale: await this.staleRanges(), commitDurationMs };
    const removals = [...superseded, ...this.removals];
    await this.log.commit({
      summary,
      changes,
      files,
      displaced: this.displaced.splice(0),
      removals,
    });
    this.newlyStale = new RangeSet();
    this.removals = [];
    this.logFileCount = 0;
    this.commitDurationMs = Math.round(performance.now() - startedMs);
  }

  /** Lets go of what was staged but never committed. */
  abandon(): Promise<void> {
    return this.staging.discard();
  }

  private nextFileId(): string {
    return logFileId(this.shard, this.log.nextNumber, this.logFileCount++);
  }

  private async staleRanges(): Promise<ShardSummary["stale"]> {
    const { stale } = this.summary;
    if (this.newlyStale.isEmpty && this.removals.length === 0) return stale;
    const commit = this.log.nextNumber;
    const fresh = [...this.newlyStale].map((starts) => ({ ...starts, commit }));
    const pruned = { fromMs: -Infinity, toMs: this.facts.retainedFromMs ?? -Infinity, commit };
    const covering = [...fresh, pruned].map((range) => ({ ...range, shard: this.shard }));
    const corrections = await readCorrections(this.lake);
    return boundStaleRanges([
      ...withoutCorrected(stale, this.shard, [...corrections, ...covering]),
      ...withoutCorrected(fresh, this.shard, covering.slice(-1)),
    ]);
  }
}

/** Refuses a shard whose commit log and readings have drifted apart, as when one was deleted. */
async function checkShard(lake: Store, shard: number, { windowMs }: LakeSettings) {
  const head = await readShard(lake, shard);
  if (head) await finishCommit(lake, head.record);
  const fromMs = (head?.summary.watermarkMs ?? -Infinity) - windowMs;
  const parts = await listReadingsParts(lake, { fromMs, toMs: Infinity });
  const lastPath = head?.summary.lastReadingsPath;
  const hasLostReadings = lastPath && !(await hasReadingsOf(lake, lastPath));
  const number = head?.record.number ?? 0;
  // A writer that is still committing explains any difference.
  if (((await readShard(lake, shard))?.record.number ?? 0) !== number) return;
  const unrecorded = parts.find((part) => part.shard === shard && part.commit > number);
  if (unrecorded) throw unusableRecord(lake, shardLog(shard), unrecorded.commit, "missing");
  if (hasLostReadings) {
    throw new WindrowError(
      `${locate(lake, lastPath)} was committed but is gone, so the lake has lost readings; ` +
        "restore readings/ from a backup, or start again in a new folder.",
    );
  }
}

/** Whether a committed part of the log is there, or one that it may have been packed into. */
async function hasReadingsOf(lake: Store, path: string): Promise<boolean> {
  if (await lake.stat(path)) return true;
  const { times, shard, commit } = parseReadingsName(basename(path))!;
  return (await listReadingsParts(lake, times)).some(
    (part) =>
      part.shard === shard &&
      part.commit >= commit &&
      part.times.fromMs <= times.fromMs &&
      part.times.toMs >= times.toMs,
  );
}
