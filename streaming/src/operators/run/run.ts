import { UsageError } from "@windrow/core/errors";
import { stderrLogger } from "@windrow/core/logger";
import type { Destination } from "../outputs/sink.js";
import type { Plan } from "../plan.js";
import { Checkpoint } from "./checkpoint.js";
import { Dataflow } from "./dataflow.js";
import type { RunOptions } from "./options.js";
import { RunCounters, type RunSummary } from "./run-counters.js";
import { definitionsOf, topologyOf } from "./topology.js";
import { noteBuilt, noteRun } from "./unrun-outputs.js";

/** Work lasts this many times as long as the commit before it, so big states are saved less often. */
const WORK_PER_COMMIT = 9;
/** How long a scan of a backlog goes without a commit. */
const BACKLOG_COMMIT_MS = 5000;
/** Idle inputs are noticed and overdue commits made, however long a batch is. */
const LONGEST_WAIT_MS = 1000;
/** With several sources, one that has data waits this long for the others to wake. */
const SHARED_WAIT_MS = 200;

/** Runs outputs together, until their input ends or the signal stops them. */
export async function run(
  oneOrMore: Output | readonly Output[],
  options: RunOptions = {},
): Promise<RunSummary> {
  const outputs = [oneOrMore].flat();
  if (outputs.length === 0 || !outputs.every((output) => output?.destination)) {
    throw new UsageError("Only outputs can be run; end each stream with one, such as print().");
  }
  outputs.forEach(noteRun);
  const { once = false, logger = stderrLogger, signal = new AbortController().signal } = options;
  const counters = new RunCounters(options, logger);
  const location = options.checkpoint;
  const checkpoint =
    location === undefined
      ? undefined
      : await Checkpoint.open(location, topologyOf(outputs), definitionsOf(outputs), logger);
  const dataflow = new Dataflow(outputs, { checkpoint, once, signal, logger, counters });
  try {
    await dataflow.open();
    if (checkpoint?.isDrained) {
      logger.warn(`The checkpoint ${location} was drained, so nothing more is read.`);
    } else await new Driver(dataflow, counters, { ...options, signal }).drive();
  } finally {
    await dataflow.close().finally(() => checkpoint?.close());
  }
  counters.report();
  return counters.counts;
}

/** Scan, advance, commit, wait. */
class Driver {
  private readonly clock: () => number;
  private commitDueMs = 0;

  constructor(
    private readonly dataflow: Dataflow,
    private readonly counters: RunCounters,
    private readonly options: RunOptions & { signal: AbortSignal },
  ) {
    this.clock = options.clock ?? Date.now;
  }

  async drive(): Promise<void> {
    const { readers } = this.dataflow;
    const { once, signal } = this.options;
    for (;;) {
      await this.scan();
      if (signal.aborted) return this.stop();
      if (once || readers.every(({ feed }) => feed.source.isExhausted())) return this.end();
      const nowMs = this.clock();
      for (const reader of readers) await reader.advance(nowMs);
      await this.commitIfDue(0);
      await this.wait(nowMs);
    }
  }

  private async scan(): Promise<void> {
    const nowMs = this.clock();
    const firstCommitMs = performance.now() + BACKLOG_COMMIT_MS;
    const afterChunk = async () => {
      if (performance.now() >= firstCommitMs) await this.commitIfDue(BACKLOG_COMMIT_MS);
    };
    for (const reader of this.dataflow.readers) await reader.scan(nowMs, afterChunk);
  }

  /** `scannedMs` is when the readers last advanced. A batch that has ended since is not waited for. */
  private async wait(scannedMs: number): Promise<void> {
    const { readers } = this.dataflow;
    const live = readers.map(({ feed }) => feed.source).filter((source) => !source.isExhausted());
    const nextBatchMs = Math.min(...readers.map((reader) => reader.batchEnd(scannedMs)));
    const longestMs = live.length > 1 ? SHARED_WAIT_MS : LONGEST_WAIT_MS;
    const timeoutMs = Math.max(0, Math.min(nextBatchMs - this.clock(), longestMs));
    await Promise.all(live.map((source) => source.wait(timeoutMs)));
  }

  private async commitIfDue(restMs: number): Promise<void> {
    const startMs = performance.now();
    if (!this.dataflow.hasChanges || startMs < this.commitDueMs + restMs) return;
    await this.dataflow.commit();
    const endMs = performance.now();
    const isCostly = this.options.checkpoint !== undefined;
    this.commitDueMs = endMs + (isCostly ? WORK_PER_COMMIT * (endMs - startMs) : 0);
  }

  /** The scan may have been cut short, so with a checkpoint, time stays where it is. */
  private async stop(): Promise<void> {
    if (this.options.checkpoint === undefined) return this.finish(true);
    await this.dataflow.commit();
  }

  private async end(): Promise<void> {
    const { checkpoint, drain = false } = this.options;
    if (!this.dataflow.isResumed) this.counters.refuseAllRejected();
    await this.finish(drain || checkpoint === undefined);
  }

  private async finish(drain: boolean): Promise<void> {
    for (const reader of this.dataflow.readers) await reader.finish({ drain });
    await this.dataflow.commit(drain);
  }
}

/** A stream and where it goes. Nothing happens until it is run, alone or with others. */
export class Output {
  /** @internal */
  readonly plan: Plan;
  /** @internal */
  readonly destination: Destination<unknown>;

  /** @internal */
  constructor(plan: Plan, destination: Destination<unknown>) {
    this.plan = plan;
    this.destination = destination;
    noteBuilt(this);
  }

  run(options?: RunOptions): Promise<RunSummary> {
    return run(this, options);
  }
}
