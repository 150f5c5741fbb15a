import { UsageError } from "../errors.js";
import { formatCount } from "../wording.js";
import { type Duration, formatDuration, parsePositiveDuration } from "./duration.js";
import { floorTo, type TimeRange } from "./instants.js";

/**
 * Windows are `[start, end)`, and start at every multiple of the slide since the epoch.
 * A pane is the gcd of window and slide, so it lies wholly inside or outside each window.
 *
 *     panes     |  0 |  1 |  2 |  3 |  4 |  5 |  6 |
 *     windows   [--------------)                        window = 3 panes
 *                         [--------------)              slide  = 2 panes
 *                                   [--------------)
 */
export interface Windowing {
  readonly windowMs: number;
  readonly slideMs: number;
  readonly paneMs: number;
}

const MAX_PANES_PER_WINDOW = 100_000;

export function parseWindowing(window: Duration = "2m", slide: Duration = "20s"): Windowing {
  const windowMs = parsePositiveDuration(window, "--window");
  const slideMs = parsePositiveDuration(slide, "--slide");
  const paneMs = greatestCommonDivisor(windowMs, slideMs);
  if (windowMs / paneMs > MAX_PANES_PER_WINDOW) {
    throw new UsageError(
      `A ${formatDuration(windowMs)} window that slides by ${formatDuration(slideMs)} has ` +
        `${formatCount(windowMs / paneMs)} panes, over the limit of ` +
        `${formatCount(MAX_PANES_PER_WINDOW)}; choose a longer --slide that divides --window.`,
    );
  }
  return { windowMs, slideMs, paneMs };
}

/** The start of the first window that ends after `timeMs`. */
export function firstStartEndingAfter({ windowMs, slideMs }: Windowing, timeMs: number): number {
  return floorTo(timeMs - windowMs, slideMs) + slideMs;
}

/**
 * The starts of the windows that hold `timeMs`: `fromMs`, then every slide before `toMs`.
 * It is empty for a time between two windows, which a slide longer than the window leaves.
 */
export function startsHolding(windowing: Windowing, timeMs: number): TimeRange {
  return {
    fromMs: firstStartEndingAfter(windowing, timeMs),
    toMs: floorTo(timeMs, windowing.slideMs) + windowing.slideMs,
  };
}

/** The times that the windows at `starts` hold. Both ends of `starts` are multiples of the slide. */
export function timesOfWindows({ windowMs, slideMs }: Windowing, starts: TimeRange): TimeRange {
  return { fromMs: starts.fromMs, toMs: starts.toMs - slideMs + windowMs };
}

export function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}
