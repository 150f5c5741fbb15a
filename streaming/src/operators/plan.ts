import { UsageError } from "@windrow/core/errors";
import { formatDuration } from "@windrow/core/time";
import type { Input } from "./inputs/input.js";
import type { Batching, Operator } from "./operator.js";

/** How a stream's batches come about. It is only a description, which can be run many times. */
export type Plan = InputPlan | OperatorPlan;

export interface InputPlan {
  readonly batching: Batching;
  readonly feed: Input<unknown>;
}

export interface OperatorPlan {
  readonly batching: Batching;
  /** The operator reads the slices of them all, and the progress of the slowest. */
  readonly parents: readonly Plan[];
  readonly operator: Operator<unknown, unknown>;
}

export function planOperator<In, Out>(parents: readonly Plan[], operator: Operator<In, Out>): Plan {
  const batching = commonBatching(parents);
  return { parents, operator, batching: { ...batching, ...operator.rebatch?.(batching) } };
}

export function commonBatching(plans: readonly Plan[]): Batching {
  return plans
    .map(({ batching }) => batching)
    .reduce((a, b) => {
      if (describe(a) === describe(b)) return a.spanMs >= b.spanMs ? a : b;
      throw new UsageError(
        `Streams can be combined only if their batches end together, but one has ${describe(a)} ` +
          `and another ${describe(b)}; give them the same batch or slide, and kind of time.`,
      );
    });
}

function describe({ intervalMs, spanMs, isEventTime }: Batching): string {
  const offsetMs = spanMs % intervalMs;
  const offset = offsetMs === 0 ? "" : `, offset by ${formatDuration(offsetMs)},`;
  const time = isEventTime ? "event time" : "arrival time";
  return `a batch every ${formatDuration(intervalMs)}${offset} in ${time}`;
}
