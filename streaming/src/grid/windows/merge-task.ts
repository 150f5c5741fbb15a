import { countTexts, gather } from "@windrow/core/columns";
import {
  type ArenaHandle,
  MAX_GROUP_SLOTS,
  type Quantity,
  type TileList,
  TileMerger,
} from "@windrow/core/panes";
import { transferring } from "@windrow/core/pool";
import { type EncodedGroup, type PartFormatName, partFormat } from "@windrow/formats/encoding";
import { windowSchema } from "@windrow/sinks/lake";
import type { PlaceRange } from "./open-places.js";

export interface MergeTask {
  readonly arena: ArenaHandle;
  readonly startMs: number;
  readonly endMs: number;
  readonly places: PlaceRange;
  readonly tiles: Readonly<Partial<Record<Quantity, TileList>>>;
  readonly format: PartFormatName;
}

let started: { arenaId: string; merger: TileMerger } | undefined;
const gatheredX = new Float64Array(MAX_GROUP_SLOTS);
const gatheredY = new Float64Array(MAX_GROUP_SLOTS);

/** Merges one window's panes over a range of places. Undefined if none of them has a reading. */
export function mergeGroup(task: MergeTask): EncodedGroup | undefined {
  const { places, tiles } = task;
  const merger = mergerFor(task.arena);
  const slotCount = "sensors" in places ? countTexts(places.sensors) : places.x.length;
  // Positions come first, because each merge overwrites the one before.
  const { x, y } =
    "sensors" in places
      ? { x: middles(task, "x", slotCount), y: middles(task, "y", slotCount) }
      : places;
  const { slots, ...values } = merger.asDecimals(tiles.value!) ?? merger.asDoubles(tiles.value!);
  const { length } = slots;
  if (length === 0) return undefined;
  const hasEveryPlace = length === slotCount;
  const byRow = (bySlot: Float64Array | undefined, gathered: Float64Array) =>
    bySlot && !hasEveryPlace ? gather(bySlot, slots, gathered.subarray(0, length)) : bySlot;
  const columns = {
    window_start: task.startMs,
    window_end: task.endMs,
    sensor: "sensors" in places ? { texts: places.sensors, codes: slots } : undefined,
    x: byRow(x, gatheredX),
    y: byRow(y, gatheredY),
    ...values,
  };
  const schema = windowSchema("sensors" in places ? "sensor" : "point");
  const key = hasEveryPlace ? places.key : undefined;
  const recurring = "sensors" in places ? { sensor: key } : { x: key, y: key };
  const encoded = partFormat(task.format).encode(schema, { length, columns }, recurring);
  return transferring(encoded, [encoded.bytes.buffer]);
}

/** The middle of each sensor's positions, or NaN. Undefined if none has a position. */
function middles({ arena, tiles }: MergeTask, quantity: Quantity, slotCount: number) {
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
