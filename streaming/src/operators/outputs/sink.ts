import type { Logger } from "@windrow/core/logger";
import type { Batching, Progress, Slice } from "../operator.js";
import type { Plan } from "../plan.js";

/** Where a stream ends. */
export interface Destination<Item> {
  /** A checkpoint is refused if it changes. */
  readonly name: string;
  /** A folder that it writes, which no source may read. */
  readonly folder?: string;
  open(context: SinkContext): Promise<Sink<Item>>;
}

interface SinkContext {
  readonly batching: Batching;
  /** Identifies the checkpoint, if there is one. */
  readonly jobId: string | undefined;
  /** What `save` gave at the checkpoint from which this run resumes. */
  readonly saved: unknown;
  readonly logger: Logger;
}

/** A destination in one run. No call is made until the one before it is done. */
export interface Sink<Item> {
  add(slice: Slice<Item>): void | Promise<void>;
  advance?(progress: Progress): Promise<void>;
  /** Whether it has output that becomes visible only after a commit. */
  awaitsCommit?(): boolean;
  /** What a checkpoint keeps, as data that `structuredClone` accepts, or a promise of it. */
  save?(): unknown;
  /** All that it has been given is now in a checkpoint, or there is none to wait for. */
  committed?(): Promise<void>;
  close?(): Promise<void>;
}

/** A stream's plan, and where its items go. */
export interface OutputPlan {
  readonly plan: Plan;
  readonly destination: Destination<unknown>;
}
