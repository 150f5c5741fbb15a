import { UsageError } from "../errors.js";
import { max, min } from "./extent.js";
import { mean } from "./sum.js";

export const SUMMARIES = ["mean", "max", "min"] as const;

/** How the values of many windows become one. */
export type Summary = (typeof SUMMARIES)[number];

/** The aggregator of each choice that `--using` offers. */
export const SUMMARY_AGGREGATORS = { mean, max, min } satisfies Record<Summary, unknown>;

export function parseSummary(using = "mean"): Summary {
  const summary = SUMMARIES.find((name) => name === using);
  if (summary) return summary;
  throw new UsageError(`--using is "${using}"; choose mean, max or min.`);
}
