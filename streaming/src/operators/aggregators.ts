// The aggregators that users get, as `aggregators.mean` and so on.

import * as plain from "@windrow/core/aggregators";
import * as circular from "@windrow/core/circular-aggregators";
import type { Aggregator } from "@windrow/core/statistics";
import { checkNumber } from "./argument-checks.js";
import { defined } from "./state-definitions.js";

// Those with one definition keep the same state, so a checkpoint serves any of them.
const SUMS = "aggregators.sum or mean";
const EXTREMES = "aggregators.min, max, range or extent";
const MOMENTS = "aggregators.stddev, sampleStddev or turbulenceIntensity";

export { count } from "@windrow/core/aggregators";
export const sum = ofNumbers(plain.sum, SUMS);
export const mean = ofNumbers(plain.mean, SUMS);
export const min = ofNumbers(plain.min, EXTREMES);
export const max = ofNumbers(plain.max, EXTREMES);
export const range = ofNumbers(plain.range, EXTREMES);
export const extent = ofNumbers(plain.extent, EXTREMES);
export const stddev = ofNumbers(plain.stddev, MOMENTS);
export const sampleStddev = ofNumbers(plain.sampleStddev, MOMENTS);
export const turbulenceIntensity = ofNumbers(plain.turbulenceIntensity, MOMENTS);
export const circularMean = ofNumbers(circular.circularMean, "aggregators.circularMean");
export const circularRange: Aggregator<
  number,
  { [x: number]: readonly [low: number, high: number] },
  number
> = ofNumbers(circular.circularRange, "aggregators.circularRange");

/** Unchecked, the sum of "1" and "2" would be text, and a null would count as 0. */
function ofNumbers<Numeric extends { add(state: never, value: number): unknown }>(
  aggregator: Numeric,
  definition: string,
): Numeric {
  const add = (state: never, value: number) => aggregator.add(state, checkNumber(value));
  return defined({ ...aggregator, add }, definition);
}
