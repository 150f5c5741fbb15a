import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import type { Json } from "@windrow/core/json";
import { DAY_MS } from "@windrow/core/time";
import { CommitLog } from "../commit-log/commit-log.js";
import type { FileChanges } from "../commit-log/commit-record.js";
import { finishCommit, retiredPathOf } from "../commit-log/finish-commit.js";
import { applyChanges, readChain } from "../commit-log/read-log.js";
import { tryLock, type WriterLock } from "../commit-log/writer-lock.js";
import type { Store } from "../stores/store.js";
import { REWRITE_LOG } from "./layout.js";
import { readShards, type ShardHead } from "./shards.js";
import type { Correction } from "./stale-windows.js";

const ROLE = "rewrite";
const LOCK_POLL_MS = 100;

/** The key of the log's state under which a running `recompute` notes its machine and start. */
const RUNNING_KEY = "running";

/** A note older than this was left by a `recompute` that died. */
const MAX_RUNNING_MS = DAY_MS;

type RunningV2 = { host: string; sinceMs: number };

/**
 * Keeps apart, on this machine, all that replaces or removes committed parts or needs them to stay.
 * Undefined if it is held.
 */
export function tryRewriteLock(lake: Store): Promise<WriterLock | undefined> {
  return tryLock(lake, ROLE);
}

export async function awaitRewriteLock(lake: Store, signal?: AbortSignal): Promise<WriterLock> {
  for (;;) {
    signal?.throwIfAborted();
    const lock = await tryRewriteLock(lake);
    if (lock) return lock;
    await sleep(LOCK_POLL_MS);
  }
}

/** Whether claiming the log would fence a `recompute` on another machine. */
export async function isRecomputedElsewhere(lake: Store): Promise<boolean> {
  const state = new Map<string, Json>();
  for (const { changes } of await readChain(lake, REWRITE_LOG)) applyChanges(state, changes);
  const running = state.get(RUNNING_KEY) as RunningV2 | undefined;
  return (
    running !== undefined &&
    running.host !== hostname() &&
    Date.now() - running.sinceMs < MAX_RUNNING_MS
  );
}

/** The one log of `recompute` and compaction, so that across machines each fences the other. */
export class RewriteLog {
  private constructor(readonly commits: CommitLog<readonly Correction[]>) {}

  static async claim(lake: Store): Promise<RewriteLog> {
    return new RewriteLog(await CommitLog.claim(lake, REWRITE_LOG));
  }

  get corrections(): readonly Correction[] {
    return this.commits.summary ?? [];
  }

  noteRunning(isRunning: boolean): Promise<void> {
    const running: RunningV2 | null = isRunning ? { host: hostname(), sinceMs: Date.now() } : null;
    return this.commits.commit({
      summary: this.corrections,
      changes: new Map([[RUNNING_KEY, running]]),
    });
  }

  /** The record that follows tells readers that there is nothing left to finish. */
  async commit(changes: Partial<FileChanges>, corrections = this.corrections): Promise<void> {
    await this.commits.commit({ ...changes, summary: corrections });
    const { swap } = changes;
    await this.commits.commit({
      summary: corrections,
      removals: swap ? [swap.stagedPath, retiredPathOf(swap)] : [],
    });
  }
}

/** Finishes each stream's last commit first, so that none of its moves can undo a rewrite. */
export async function takeSnapshot(lake: Store): Promise<ShardHead[]> {
  const heads = await readShards(lake);
  for (const { record } of heads) await finishCommit(lake, record);
  return heads;
}
