import { gather } from "../../columns/typed-arrays.js";
import { countPlaces, type PlaceRange } from "../../places/place-index.js";
import type { Windowing } from "../../time/windowing.js";
import type { ByQuantity, Quantity } from "../quantities.js";
import type { WindowRows } from "../window-rows.js";
import { MAX_GROUP_SLOTS } from "./merge-kernel.js";
import type { ArenaHandle } from "./tile-arena.js";
import { type TileList, TileMerger } from "./tile-merger.js";

/** One window over a range of places. It is plain data, so any thread can merge it. */
export interface TileSlice {
  readonly arena: ArenaHandle;
  readonly windowing: Windowing;
  readonly startMs: number;
  readonly places: PlaceRange;
  readonly tiles: ByQuantity<TileList>;
}

let started: { arenaId: string; merger: TileMerger } | undefined;
const gatheredX = new Float64Array(MAX_GROUP_SLOTS);
const gatheredY = new Float64Array(MAX_GROUP_SLOTS);

/** A row for each place with readings. */
export function mergeTiles(slice: TileSlice): WindowRows {
  const { places, tiles, startMs, windowing } = slice;
  const merger = mergerFor(slice.arena);
  // Positions come first, because each merge overwrites the one before.
  const { x, y } =
    "sensors" in places ? { x: middles(slice, "x"), y: middles(slice, "y") } : places;
  const { slots, ...values } = merger.asDecimals(tiles.value!) ?? merger.asDoubles(tiles.value!);
  const { length } = slots;
  const hasEveryPlace = length === countPlaces(places);
  const byRow = (bySlot: Float64Array | undefined, gathered: Float64Array) =>
    bySlot && !hasEveryPlace ? gather(bySlot, slots, gathered.subarray(0, length)) : bySlot;
  const columns = {
    window_start: startMs,
    window_end: startMs + windowing.windowMs,
    sensor: "sensors" in places ? { texts: places.sensors, codes: slots } : undefined,
    x: byRow(x, gatheredX),
    y: byRow(y, gatheredY),
    ...values,
  };
  const starts = [{ fromMs: startMs, toMs: startMs + windowing.slideMs }];
  return { starts, length, columns, placesKey: hasEveryPlace ? places.key : undefined };
}

/** The middle of each sensor's positions, or NaN. Undefined if none has a position. */
function middles({ arena, tiles, places }: TileSlice, quantity: Quantity) {
  if (!tiles[quantity]) return undefined;
  const { min, max, slots } = mergerFor(arena).asDoubles(tiles[quantity]);
  const bySlot = new Float64Array(countPlaces(places)).fill(Number.NaN);
  for (let row = 0; row < slots.length; row++) bySlot[slots[row]!] = (min[row]! + max[row]!) / 2;
  return bySlot;
}

function mergerFor(arena: ArenaHandle): TileMerger {
  if (started?.arenaId !== arena.id) started = { arenaId: arena.id, merger: new TileMerger(arena) };
  return started.merger;
}
