export {
  DAY_MS,
  type Duration,
  formatDuration,
  parseDuration,
  parsePositiveDuration,
} from "./duration.js";
export {
  firstRowOf,
  groupByPeriod,
  type PeriodRun,
  type Periods,
  runsOf,
} from "./group-by-period.js";
export {
  ALL_TIME,
  ceilTo,
  contains,
  cover,
  dayOf,
  floorTo,
  formatTime,
  type Instant,
  intersect,
  overlaps,
  parseInstant,
  parseTimeRange,
  type TimeRange,
  VALID_TIMES,
} from "./instants.js";
export { countWhile, RangeSet } from "./range-set.js";
export {
  firstStartEndingAfter,
  greatestCommonDivisor,
  parseWindowing,
  startsHolding,
  timesOfWindows,
  type Windowing,
} from "./windowing.js";
