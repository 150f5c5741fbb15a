import { countTexts } from "../columns/packed-texts.js";
import { gather } from "../columns/typed-arrays.js";
import type { PlaceIndex, PlaceRange } from "../places/place-index.js";
import type { TimeRange } from "../time/instants.js";
import { MAX_GROUP_SLOTS } from "./merge-kernel.js";
import type { Pane, Quantity } from "./pane.js";
import type { ArenaHandle } from "./tile-arena.js";
import type { TileLister } from "./tile-lister.js";
import { type TileList, TileMerger } from "./tile-merger.js";

export interface PaneWindow {
  readonly times: TimeRange;
  /** At least one, and all loaded. */
  readonly panes: readonly Pane[];
  readonly places: PlaceIndex;
}

/** One window over a range of places. It is plain data, so any thread can merge it. */
export interface WindowSlice {
  readonly arena: ArenaHandle;
  readonly startMs: number;
  readonly endMs: number;
  readonly places: PlaceRange;
  readonly tiles: Readonly<Partial<Record<Quantity, TileList>>>;
}

let started: { arenaId: string; merger: TileMerger } | undefined;
const gatheredX = new Float64Array(MAX_GROUP_SLOTS);
const gatheredY = new Float64Array(MAX_GROUP_SLOTS);

/** Describes the slots from `firstSlot`, where a tile starts. Undefined if they have no reading. */
export function sliceWindow(
  lister: TileLister,
  { times, panes, places }: PaneWindow,
  firstSlot: number,
  maxSlots: number,
): WindowSlice | undefined {
  const endSlot = Math.min(firstSlot + maxSlots, places.size);
  const present = [...panes[0]!.extents.keys()].filter((quantity) =>
    panes.some((pane) => pane.mayHave(quantity, firstSlot, endSlot)),
  );
  if (present.length === 0) return undefined;
  return {
    arena: lister.arena.handle,
    startMs: times.fromMs,
    endMs: times.toMs,
    places: places.range(firstSlot, endSlot),
    tiles: Object.fromEntries(present.map((q) => [q, lister.list(panes, q, firstSlot, endSlot)])),
  };
}

/** A row for each place with readings. The columns last until this thread's next merge. */
export function mergePanes(slice: WindowSlice) {
  const { places, tiles } = slice;
  const merger = mergerFor(slice.arena);
  const slotCount = "sensors" in places ? countTexts(places.sensors) : places.x.length;
  // Positions come first, because each merge overwrites the one before.
  const { x, y } =
    "sensors" in places
      ? { x: middles(slice, "x", slotCount), y: middles(slice, "y", slotCount) }
      : places;
  const { slots, ...values } = merger.asDecimals(tiles.value!) ?? merger.asDoubles(tiles.value!);
  const { length } = slots;

  const hasEveryPlace = length === slotCount;
  const byRow = (bySlot: Float64Array | undefined, gathered: Float64Array) =>
    bySlot && !hasEveryPlace ? gather(bySlot, slots, gathered.subarray(0, length)) : bySlot;
  const columns = {
    window_start: slice.startMs,
    window_end: slice.endMs,
    sensor: "sensors" in places ? { texts: places.sensors, codes: slots } : undefined,
    x: byRow(x, gatheredX),
    y: byRow(y, gatheredY),
    ...values,
  };
  return { length, columns, hasEveryPlace };
}

/** The middle of each sensor's positions, or NaN. Undefined if none has a position. */
function middles({ arena, tiles }: WindowSlice, quantity: Quantity, slotCount: number) {
  if (!tiles[quantity]) return undefined;
  const { min, max, slots } = mergerFor(arena).asDoubles(tiles[quantity]);
  const bySlot = new Float64Array(slotCount).fill(Number.NaN);
  for (let row = 0; row < slots.length; row++) bySlot[slots[row]!] = (min[row]! + max[row]!) / 2;
  return bySlot;
}

function mergerFor(arena: ArenaHandle): TileMerger {
  if (started?.arenaId !== arena.id) started = { arenaId: arena.id, merger: new TileMerger(arena) };
  return started.merger;
}
