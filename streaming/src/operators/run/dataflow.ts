import type { Logger } from "@windrow/core/logger";
import type { Step } from "../operator.js";
import type { OutputPlan, Sink } from "../outputs/sink.js";
import { commonBatching, type InputPlan, type OperatorPlan, type Plan } from "../plan.js";
import type { Checkpoint } from "./checkpoint.js";
import { InputReader } from "./input-reader.js";
import { merge, type Receiver, sinkReceiver, stepReceiver } from "./receivers.js";
import type { RunCounters } from "./run-counters.js";
import type { StoredInput } from "./stored-state.js";
import { plansOf } from "./topology.js";

interface RunContext {
  readonly checkpoint: Checkpoint | undefined;
  readonly once: boolean;
  readonly signal: AbortSignal;
  readonly logger: Logger;
  readonly counters: RunCounters;
}

/** The readers, steps and sinks of one run, wired together. A stream used twice runs once. */
export class Dataflow {
  readonly readers: InputReader[] = [];
  readonly sinks: Sink<unknown>[] = [];
  private readonly steps: Step<unknown, unknown>[] = [];
  private readonly receivers = new Map<Plan, Receiver[]>();

  constructor(
    private readonly outputs: readonly OutputPlan[],
    private readonly context: RunContext,
  ) {
    for (const plan of plansOf(outputs)) this.receivers.set(plan, []);
  }

  /** Sources come before sinks, so that a mistyped source leaves the outputs untouched. */
  async open(): Promise<void> {
    const plans = [...this.receivers.keys()];
    for (const plan of plans) {
      if ("feed" in plan) await this.openReader(plan);
      else this.startStep(plan);
    }
    for (const output of this.outputs) await this.openSink(output);
  }

  get isResumed(): boolean {
    return this.context.checkpoint?.isResumed === true;
  }

  get hasChanges(): boolean {
    const hasRead = this.readers.some(({ positions }) => positions.size > 0);
    return hasRead || this.sinks.some((sink) => sink.awaitsCommit?.());
  }

  async commit(isDrained = false): Promise<void> {
    const { readers, steps, sinks } = this;
    const { checkpoint } = this.context;
    await checkpoint?.commit({
      isDrained,
      positions: readers.map(({ positions }) => positions),
      states: {
        readers: readers.map(
          ({ time: { completeMs, scanEndMs } }): StoredInput => ({ completeMs, scanEndMs }),
        ),
        steps: steps.map((step) => step.save?.()),
        sinks: await Promise.all(sinks.map((sink) => sink.save?.())),
      },
    });
    for (const sink of sinks) await sink.committed?.();
    for (const { feed, positions } of readers) {
      if (positions.size > 0) await feed.source.committed?.(new Map(positions));
      positions.clear();
    }
  }

  async close(): Promise<void> {
    const sources = this.readers.map(({ feed }) => feed.source);
    await Promise.all([...sources, ...this.sinks].map((part) => part.close?.()));
  }

  private async openReader(plan: InputPlan): Promise<void> {
    const { checkpoint, once, signal, logger, counters } = this.context;
    const at = this.readers.length;
    const folders = [checkpoint?.location, ...this.outputs.map((one) => one.destination.folder)];
    const feed = await plan.feed.open({
      once,
      signal,
      logger,
      positions: checkpoint?.positionsOf(at) ?? new Map(),
      outputs: folders.filter((folder) => folder !== undefined),
      reject: (item, reason, origin) => counters.reject({ item, reason, origin }),
    });
    const time = checkpoint?.takeState("readers", at) as StoredInput | undefined;
    const receivers = this.receivers.get(plan)!;
    this.readers.push(new InputReader(feed, plan.batching.intervalMs, receivers, counters, time));
  }

  private startStep(plan: OperatorPlan): void {
    const { checkpoint, once, counters } = this.context;
    const { operator, parents } = plan;
    const isStateful = operator.stateName !== undefined;
    const step = operator.start({
      batching: commonBatching(parents),
      once,
      saved: isStateful ? checkpoint?.takeState("steps", this.steps.length) : undefined,
      reject: (item, reason) => counters.reject({ item, reason }),
      late: (item) => counters.late(item),
    });
    if (isStateful) this.steps.push(step);
    const inlets = merge(parents.length, stepReceiver(step, this.receivers.get(plan)!));
    for (const [at, parent] of parents.entries()) this.receivers.get(parent)!.push(inlets[at]!);
  }

  private async openSink({ plan, destination }: OutputPlan): Promise<void> {
    const { checkpoint, logger } = this.context;
    const saved = checkpoint?.takeState("sinks", this.sinks.length);
    const { batching } = plan;
    const sink = await destination.open({ batching, jobId: checkpoint?.jobId, saved, logger });
    this.sinks.push(sink);
    this.receivers.get(plan)!.push(sinkReceiver(sink));
  }
}
