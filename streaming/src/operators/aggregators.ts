// The aggregators that users get, as `aggregators.mean` and so on.

import * as plain from "@windrow/core/aggregators";
import * as circular from "@windrow/core/circular-aggregators";
import type { Aggregator } from "@windrow/core/statistics";
import { checkNumber } from "./checks.js";

export { count } from "@windrow/core/aggregators";
export const sum = ofNumbers(plain.sum);
export const mean = ofNumbers(plain.mean);
export const min = ofNumbers(plain.min);
export const max = ofNumbers(plain.max);
export const range = ofNumbers(plain.range);
export const extent = ofNumbers(plain.extent);
export const stddev = ofNumbers(plain.stddev);
export const sampleStddev = ofNumbers(plain.sampleStddev);
export const turbulenceIntensity = ofNumbers(plain.turbulenceIntensity);
export const circularMean = ofNumbers(circular.circularMean);
export const circularRange: Aggregator<
  number,
  { [x: number]: readonly [low: number, high: number] },
  number
> = ofNumbers(circular.circularRange);

/** Unchecked, the sum of "1" and "2" would be text, and a null would count as 0. */
function ofNumbers<Numeric extends { add(state: never, value: number): unknown }>(
  aggregator: Numeric,
): Numeric {
  const add = (state: never, value: number) => aggregator.add(state, checkNumber(value));
  return { ...aggregator, add };
}
