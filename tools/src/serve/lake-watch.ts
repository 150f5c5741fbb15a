import { createHash } from "node:crypto";
import { SETTINGS_PATH } from "@windrow/sinks/lake";
import { type LakeStatus, lakeStatus } from "@windrow/sinks/lake-status";
import type { Store } from "@windrow/sinks/stores";
import { listWindows, revisionOf, stateOf, type WindowList } from "../summary/lake-windows.js";

export interface LakeSnapshot {
  /** Undefined until a stream has made the lake. */
  readonly status: LakeStatus | undefined;
  readonly latest: WindowList;
  /** Changes whenever `latest`, or the state of one of its windows, does. */
  readonly revision: string;
}

export const MAX_LISTED_WINDOWS = 2000;

const MAX_SNAPSHOT_LIFE_MS = 500;
/** A commit's files are renamed after it, so listing goes on for a while after one. */
const SETTLING_MS = 2000;
/** For changes that leave no mark in the status, such as a `recompute` that found nothing stale. */
const IDLE_LISTING_MS = 3000;

/** Caches a lake's status and latest windows, so that many viewers cost no more than one. */
export class LakeWatch {
  private pending: Promise<LakeSnapshot> | undefined;
  private expiresMs = 0;
  private last: LakeSnapshot | undefined;
  private changedMs = 0;
  private listedMs = 0;

  constructor(private readonly lake: Store) {}

  snapshot(): Promise<LakeSnapshot> {
    const startMs = performance.now();
    if (this.pending && startMs < this.expiresMs) return this.pending;
    this.expiresMs = Infinity;
    this.pending = this.look().finally(() => {
      // A slow listing is cached longer, so that a stream in this process keeps its pace.
      const endMs = performance.now();
      this.expiresMs = endMs + Math.min(MAX_SNAPSHOT_LIFE_MS, 2 * (endMs - startMs));
    });
    return this.pending;
  }

  /** The last `limit` windows that start before `toMs`. */
  async windowsBefore(toMs: number, limit: number): Promise<WindowList> {
    const { latest } = await this.snapshot();
    const before = latest.windows.filter(({ startMs }) => startMs < toMs);
    if (latest.hasEarlier && before.length < limit) return listWindows(this.lake, toMs, limit);
    return {
      windows: before.slice(-limit),
      hasEarlier: latest.hasEarlier || before.length > limit,
    };
  }

  private async look(): Promise<LakeSnapshot> {
    const { lake, last } = this;
    const status = (await lake.stat(SETTINGS_PATH)) && (await lakeStatus(lake.location));
    const nowMs = performance.now();
    if (JSON.stringify(status) !== JSON.stringify(last?.status)) this.changedMs = nowMs;
    const isSettled = this.listedMs > this.changedMs + SETTLING_MS;
    if (last && isSettled && nowMs < this.listedMs + IDLE_LISTING_MS) return last;
    const latest = await listWindows(lake, Infinity, MAX_LISTED_WINDOWS);
    const hash = createHash("sha256");
    for (const window of latest.windows) {
      hash.update(
        `${window.startMs} ${revisionOf(window)} ${status && stateOf(window.startMs, status)}`,
      );
    }
    this.listedMs = nowMs;
    this.last = { status, latest, revision: hash.digest("hex").slice(0, 16) };
    return this.last;
  }
}
