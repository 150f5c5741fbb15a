import { contains } from "@windrow/core/time";
import { listWindowParts, type WindowPart } from "@windrow/sinks/lake";
import type { LakeStatus } from "@windrow/sinks/lake-status";
import type { Part } from "@windrow/sinks/parts";
import { locate, type Store } from "@windrow/sinks/stores";

export interface LakeWindow {
  readonly startMs: number;
  /** One for each shard that has rows in it. */
  readonly parts: readonly (Part & WindowPart)[];
}

export interface WindowList {
  /** In order. */
  readonly windows: readonly LakeWindow[];
  readonly hasEarlier: boolean;
}

/** The last `limit` windows that start before `toMs`. It lists few days more than hold them. */
export async function listWindows(lake: Store, toMs: number, limit: number): Promise<WindowList> {
  const folders = await lake.list("windows");
  const days = folders
    .map(({ name }) => Date.parse(name.replace("date=", "")))
    .filter((dayMs) => dayMs < toMs)
    .sort((a, b) => a - b);
  let windows: LakeWindow[] = [];
  let untilMs = toMs;
  for (let reach = 1; days.length > 0 && windows.length <= limit; reach *= 2) {
    const fromMs = days.splice(-reach)[0]!;
    windows = [
      ...byWindow(lake, await listWindowParts(lake, { fromMs, toMs: untilMs })),
      ...windows,
    ];
    untilMs = fromMs;
  }
  return { windows: windows.slice(-limit), hasEarlier: windows.length > limit };
}

function byWindow(lake: Store, parts: readonly WindowPart[]): LakeWindow[] {
  const windows: { startMs: number; parts: (Part & WindowPart)[] }[] = [];
  for (const entry of parts) {
    const part = { ...entry, location: locate(lake, entry.path) };
    const last = windows.at(-1);
    if (last?.startMs === part.startMs) last.parts.push(part);
    else windows.push({ startMs: part.startMs, parts: [part] });
  }
  return windows;
}

/** Changes when any of the window's parts is replaced. */
export function revisionOf({ parts }: LakeWindow): string {
  return parts.map(({ modifiedMs, sizeBytes }) => `${modifiedMs}-${sizeBytes}`).join("-");
}

/** The windows nearest to `atMs` whose parts fit in `maxBytes`: at least one, and in order. */
export function nearestWithin(
  windows: readonly LakeWindow[],
  atMs: number,
  maxBytes: number,
): LakeWindow[] {
  const distanceOf = ({ startMs }: LakeWindow) => Math.abs(startMs - atMs);
  let bytes = 0;
  return windows
    .toSorted((a, b) => distanceOf(a) - distanceOf(b))
    .filter(({ parts }, rank) => {
      bytes += parts.reduce((sum, part) => sum + part.sizeBytes, 0);
      return rank === 0 || bytes <= maxBytes;
    })
    .sort((a, b) => a.startMs - b.startMs);
}

/** A provisional window may still change. A stale one is final, but lacks late readings. */
export type WindowState = "final" | "provisional" | "stale";

export function stateOf(
  startMs: number,
  { settings, watermarkMs, stale }: LakeStatus,
): WindowState {
  const isOpen = startMs + settings.windowMs > (watermarkMs ?? -Infinity);
  if (isOpen && settings.writer !== "recompute") return "provisional";
  return stale.some((starts) => contains(starts, startMs)) ? "stale" : "final";
}
