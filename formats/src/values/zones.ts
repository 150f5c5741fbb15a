import { UsageError } from "@windrow/core/errors";
import { DAY_MS } from "@windrow/core/time";
import { OFFSET, offsetMs, type Zone } from "./calendar.js";

const MAX_REMEMBERED_DAYS = 100_000;

/**
 * The zone of a name or an offset; undefined for UTC. Where clocks went back, a time that came
 * twice is taken as the first, and `onRepeatedTime` is called. A skipped time moves forward.
 */
export async function loadZone(
  name: string | undefined,
  onRepeatedTime: () => void,
): Promise<Zone | undefined> {
  if (name === undefined) return undefined;
  const fixedMs = new RegExp(`^(?:${OFFSET})$`, "i").test(name) ? offsetMs(name) : Number.NaN;
  if (!Number.isNaN(fixedMs)) return fixedMs === 0 ? undefined : (wallMs) => wallMs - fixedMs;
  const { IANAZone } = await import("luxon");
  if (!IANAZone.isValidZone(name)) {
    throw new UsageError(
      `--timezone is "${name}", which is not a time zone; write one like Europe/Paris or +05:30.`,
    );
  }
  const zone = IANAZone.create(name);
  return changingZone((ms) => Math.round(zone.offset(ms) * 60) * 1000, onRepeatedTime);
}

/** The offsets in force around a day, and the instant at which one gives way to the other. */
interface Offsets {
  readonly beforeMs: number;
  readonly afterMs: number;
  readonly changeMs: number;
}

function changingZone(offsetAt: (ms: number) => number, onRepeatedTime: () => void): Zone {
  const offsetsByDay = new Map<number, Offsets>();
  return (wallMs) => {
    const day = Math.floor(wallMs / DAY_MS);
    if (!offsetsByDay.has(day)) {
      if (offsetsByDay.size === MAX_REMEMBERED_DAYS) offsetsByDay.clear();
      offsetsByDay.set(day, offsetsBetween((day - 1) * DAY_MS, (day + 2) * DAY_MS, offsetAt));
    }
    const { beforeMs, afterMs, changeMs } = offsetsByDay.get(day)!;
    const fitsBefore = wallMs - beforeMs < changeMs;
    const fitsAfter = wallMs - afterMs >= changeMs;
    if (fitsBefore && fitsAfter) onRepeatedTime();
    return wallMs - (fitsAfter && !fitsBefore ? afterMs : beforeMs);
  };
}

function offsetsBetween(fromMs: number, toMs: number, offsetAt: (ms: number) => number): Offsets {
  const [beforeMs, afterMs] = [offsetAt(fromMs), offsetAt(toMs)];
  let [lowMs, changeMs] = [fromMs, toMs];
  while (beforeMs !== afterMs && changeMs - lowMs > 1000) {
    const middleMs = Math.floor((lowMs + changeMs) / 2000) * 1000;
    if (offsetAt(middleMs) === beforeMs) lowMs = middleMs;
    else changeMs = middleMs;
  }
  return { beforeMs, afterMs, changeMs };
}
