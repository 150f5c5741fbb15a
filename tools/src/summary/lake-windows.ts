import { contains, countWhile, groupByPeriod } from "@windrow/core/time";
import {
  listDays,
  listWindowParts,
  readOutline,
  readSettings,
  type WindowPart,
} from "@windrow/sinks/lake";
import type { LakeStatus } from "@windrow/sinks/lake-status";
import { type Part, readColumns, toPart } from "@windrow/sinks/parts";
import { locate, type Store } from "@windrow/sinks/stores";
import type { WindowSelection } from "./window-rows.js";

export interface LakeWindow {
  readonly startMs: number;
  /** One for each shard that has rows in it. */
  readonly parts: readonly (Part & WindowPart)[];
  /** Its share of their bytes. */
  readonly sizeBytes: number;
}

export interface WindowList {
  /** In order. */
  readonly windows: readonly LakeWindow[];
  readonly hasEarlier: boolean;
}

const MAX_KNOWN_PARTS = 256;

/** By a packed part's location and version. A live page lists the same ones again and again. */
const knownStarts = new Map<string, Float64Array>();

/** The last `limit` windows that start before `toMs`. It lists few days more than hold them. */
export async function listWindows(lake: Store, toMs: number, limit: number): Promise<WindowList> {
  const days = await listDays(lake, "windows", { fromMs: -Infinity, toMs });
  if (days.length === 0) return { windows: [], hasEarlier: false };
  const { slideMs } = await readSettings(lake);
  const windows = new Map<number, LakeWindow>();

  for (let reach = 1, untilMs = toMs; days.length > 0 && windows.size <= limit; reach *= 2) {
    const fromMs = days.splice(-reach)[0]!;
    for (const entry of await listWindowParts(lake, { fromMs, toMs: untilMs })) {
      const part = { ...entry, ...toPart({ ...entry, location: locate(lake, entry.path) }) };
      const all = await startsIn(lake, part, slideMs);
      const end = countWhile(all, (startMs) => startMs < toMs);
      for (const startMs of all.subarray(Math.max(0, end - limit - 1), end)) {
        const { parts = [], sizeBytes = 0 } = windows.get(startMs) ?? {};
        windows.set(startMs, {
          startMs,
          parts: [...parts, part],
          sizeBytes: sizeBytes + part.sizeBytes / all.length,
        });
      }
    }
    untilMs = fromMs;
  }
  const sorted = [...windows.values()].sort((a, b) => a.startMs - b.startMs);
  return { windows: sorted.slice(-limit), hasEarlier: sorted.length > limit };
}

/** The starts of a part's windows, in order. Only a part with room for several is opened. */
async function startsIn(
  lake: Store,
  part: Part & WindowPart,
  slideMs: number,
): Promise<Float64Array> {
  const only = Float64Array.of(part.startMs);
  if (part.starts.toMs <= part.startMs + slideMs) return only;
  const key = `${part.location} ${part.version}`;
  let starts = knownStarts.get(key);
  if (starts) return starts;

  // A part that cannot be read is listed all the same, for its reader to report.
  const outline = await readOutline(lake, part).catch(() => undefined);
  if (!outline || outline.lastMs === part.startMs) return only;
  const found = new Set<number>();
  for await (const { columns } of readColumns(part, { columns: ["window_start"] })) {
    for (const startMs of groupByPeriod(columns.window_start as Float64Array, 1).periods.latestMs)
      found.add(startMs);
  }
  starts = Float64Array.from(found);
  if (knownStarts.size >= MAX_KNOWN_PARTS) knownStarts.delete(knownStarts.keys().next().value!);
  knownStarts.set(key, starts);
  return starts;
}

/** The rows of some windows, which are in order and have none left out between them. */
export function selectionOf(windows: readonly LakeWindow[]): WindowSelection {
  const parts = new Map(
    windows.flatMap(({ parts }) => parts.map((part) => [part.location, part] as const)),
  );
  return {
    parts: [...parts.values()],
    starts: { fromMs: windows[0]!.startMs, toMs: windows.at(-1)!.startMs + 1 },
  };
}

/** Changes when any of the window's parts is replaced. */
export function revisionOf({ parts }: LakeWindow): string {
  return parts.map(({ modifiedMs, sizeBytes }) => `${modifiedMs}-${sizeBytes}`).join("-");
}

/** The windows nearest to `atMs` that fit in `maxBytes`: at least one, and in order. */
export function nearestWithin(
  windows: readonly LakeWindow[],
  atMs: number,
  maxBytes: number,
): LakeWindow[] {
  const distanceOf = ({ startMs }: LakeWindow) => Math.abs(startMs - atMs);
  let bytes = 0;
  return windows
    .toSorted((a, b) => distanceOf(a) - distanceOf(b))
    .filter(({ sizeBytes }, rank) => {
      bytes += sizeBytes;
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
