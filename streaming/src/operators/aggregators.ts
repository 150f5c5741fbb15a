// The aggregators that users get, as `aggregators.mean` and so on.
export {
  count,
  extent,
  max,
  mean,
  min,
  range,
  sampleStddev,
  stddev,
  sum,
  turbulenceIntensity,
} from "@windrow/core/aggregators";
export { circularMean, circularRange } from "@windrow/core/circular-aggregators";
