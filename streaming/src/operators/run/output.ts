import type { Destination } from "../outputs/sink.js";
import type { Plan } from "../plan.js";
import type { RunOptions } from "./options.js";
import { run } from "./run.js";
import type { RunSummary } from "./tally.js";
import { noteBuilt } from "./unrun-outputs.js";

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
