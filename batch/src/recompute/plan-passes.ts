import {
  DAY_MS,
  floorTo,
  overlaps,
  parseWindowing,
  type TimeRange,
  timesOfWindows,
} from "@windrow/core/time";
import type { ReadingsPart } from "@windrow/sinks/lake";
import type { WindowsPlan } from "./windows-job.js";

/** One run of the job. */
export interface Pass {
  readonly plan: Omit<WindowsPlan, "isPacked">;
  readonly readings: readonly ReadingsPart[];
}

/** The readings that one pass takes on, which bounds the temporary files of a long lake. */
const PASS_BYTES = 256 << 20;
/** Neighbouring passes both read a window's length of readings, so each must be several long. */
const MIN_WINDOWS_PER_PASS = 4;
/** A bucket's share of the readings of one window, as stored: about half a million of them. */
const BUCKET_BYTES = 2 << 20;

/** Where panes are small, a block spans as many as have about this much of the log. */
const PERIOD_BYTES = 1 << 20;

/** Cuts the windows that begin in `starts` into passes. `readings` are in order of first time. */
export function planPasses(
  settings: WindowsPlan["settings"],
  starts: TimeRange,
  readings: readonly ReadingsPart[],
  passBytes = PASS_BYTES,
): Pass[] {
  const windowing = parseWindowing(settings.windowMs, settings.slideMs);
  const { windowMs, slideMs, paneMs } = windowing;
  const edges = [starts.fromMs];
  let bytes = 0;
  for (const { times, sizeBytes } of readings) {
    const edgeMs = floorTo(times.fromMs, slideMs);
    const isFarEnough = edgeMs >= edges.at(-1)! + MIN_WINDOWS_PER_PASS * windowMs;
    if (bytes >= passBytes && isFarEnough && edgeMs < starts.toMs) {
      edges.push(edgeMs);
      bytes = 0;
    }
    bytes += sizeBytes;
  }
  const passes = edges.map((fromMs, index) => {
    const toMs = edges[index + 1] ?? starts.toMs;
    const times = timesOfWindows(windowing, { fromMs, toMs });
    const own = readings.filter((part) => overlaps(part.times, times));
    const windowBytes = peakBytesPerWindow(own, windowMs);
    const bucketCount = Math.ceil(windowBytes / BUCKET_BYTES);
    const periodMs = Math.max(
      paneMs,
      floorTo(Math.min(DAY_MS, (windowMs * PERIOD_BYTES) / windowBytes), paneMs),
    );
    return {
      plan: { settings, starts: { fromMs, toMs }, times, bucketCount, periodMs },
      readings: own,
    };
  });
  return passes.filter((pass) => pass.readings.length > 0);
}

/** An estimate, which takes a part's readings to be spread evenly over its times. */
function peakBytesPerWindow(readings: readonly ReadingsPart[], windowMs: number): number {
  const bytesByWindow = new Map<number, number>();
  let peak = 1;
  for (const { times, sizeBytes } of readings) {
    const window = floorTo(times.fromMs, windowMs);
    const share = Math.min(1, windowMs / (times.toMs - times.fromMs));
    bytesByWindow.set(window, (bytesByWindow.get(window) ?? 0) + share * sizeBytes);
    peak = Math.max(peak, bytesByWindow.get(window)!);
  }
  return peak;
}
