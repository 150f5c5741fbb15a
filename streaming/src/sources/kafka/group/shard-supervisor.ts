import { Fenced } from "@windrow/sinks/commit-log";

/**
 * A member that wakes from a pause may fence a shard's rightful owner once. If that repeats
 * with no rebalance, the other writer is not in the group.
 */
const MAX_FENCINGS = 3;

/** Keeps one run going for each partition that this member owns. */
export class ShardSupervisor {
  /** The owned partitions whose runs have ended by themselves, as they do with `--once`. */
  readonly finished = new Set<number>();
  private readonly runs = new Map<number, { stop: AbortController; ended: Promise<void> }>();
  private readonly fencings = new Map<number, number>();
  private owned: readonly number[] = [];

  constructor(
    private readonly run: (partition: number, signal: AbortSignal) => Promise<void>,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  get areAllFinished(): boolean {
    return this.owned.every((partition) => this.finished.has(partition));
  }

  /** Stops the runs of other partitions, and starts those that are missing. */
  assign(partitions: readonly number[]): void {
    this.owned = partitions;
    this.fencings.clear();
    for (const partition of this.finished) {
      if (!partitions.includes(partition)) this.finished.delete(partition);
    }
    for (const [partition, { stop }] of this.runs) {
      if (!partitions.includes(partition)) stop.abort();
    }
    this.restartFenced();
  }

  /** Starts the runs that were fenced. Call it only when the group has just confirmed them ours. */
  restartFenced(): void {
    for (const partition of this.owned) {
      if (this.runs.has(partition) || this.finished.has(partition)) continue;
      const stop = new AbortController();
      this.runs.set(partition, { stop, ended: this.supervise(partition, stop.signal) });
    }
  }

  async stopAll(): Promise<void> {
    this.assign([]);
    await Promise.all([...this.runs.values()].map(({ ended }) => ended));
  }

  private async supervise(partition: number, signal: AbortSignal): Promise<void> {
    try {
      await this.run(partition, signal);
      if (!signal.aborted) this.finished.add(partition);
    } catch (error) {
      const fencings = (this.fencings.get(partition) ?? 0) + 1;
      this.fencings.set(partition, fencings);
      if (!(error instanceof Fenced) || fencings > MAX_FENCINGS) this.onFailure(error);
    } finally {
      this.runs.delete(partition);
    }
  }
}
