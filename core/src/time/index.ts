export {
  DAY_MS,
  type Duration,
  formatDuration,
  parseDuration,
  parsePositiveDuration,
} from "./duration.js";
export {
  ALL_TIME,
  contains,
  floorTo,
  formatTime,
  type Instant,
  overlaps,
  parseInstant,
  parseTimeRange,
  type TimeRange,
  VALID_TIMES,
} from "./instants.js";
export { countWhile, RangeSet } from "./range-set.js";
export {
  firstStartEndingAfter,
  parseWindowing,
  startsHolding,
  type Windowing,
} from "./windowing.js";
