import { formatDuration } from "@windrow/core/time";
import type { OutputPlan } from "../outputs/sink.js";
import type { Plan } from "../plan.js";

/** Every plan that the outputs need, each after its parents. */
export function plansOf(outputs: readonly OutputPlan[]): Plan[] {
  const plans = new Set<Plan>();
  const visit = (plan: Plan) => {
    if (plans.has(plan)) return;
    if ("parents" in plan) plan.parents.forEach(visit);
    plans.add(plan);
  };
  for (const { plan } of outputs) visit(plan);
  return [...plans];
}

/** What a checkpoint depends on. Operators that keep nothing may come and go between runs. */
export function topologyOf(outputs: readonly OutputPlan[]): string[] {
  const stages = plansOf(outputs).map((plan) =>
    "feed" in plan
      ? `${withoutSecrets(plan.feed.name)} in batches of ${formatDuration(plan.batching.intervalMs)}`
      : plan.operator.stateName,
  );
  const ends = outputs.map(({ destination }) => `output to ${destination.name}`);
  return [...stages.filter((stage) => stage !== undefined), ...ends];
}

/** An outline is stored and shown, and a web address may hold a password or a token. */
function withoutSecrets(source: string): string {
  if (!/^https?:/i.test(source) || !URL.canParse(source)) return source;
  const { origin, pathname } = new URL(source);
  return origin + pathname;
}

/** For each stateful operator that has them, the functions that say what its state means. */
export function definitionsOf(outputs: readonly OutputPlan[]): string[] {
  return plansOf(outputs).flatMap((plan) => ("operator" in plan && plan.operator.definition) || []);
}
