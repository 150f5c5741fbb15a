import { gather } from "@windrow/core/gather";
import { transferring } from "@windrow/core/pool/messages";
import { windowSchema } from "@windrow/sinks/lake/schemas";
import { partFormat } from "@windrow/sinks/parts/formats";
import type { EncodedGroup, PartFormatName } from "@windrow/sinks/parts/part-format";
import { MAX_GROUP_SLOTS } from "./merge-kernel.js";
import type { PlaceRange } from "./open-places.js";
import type { Quantity } from "./pane.js";
import { type TileList, TileMerger } from "./tile-merger.js";

export interface MergeTask {
  readonly arena: { readonly id: string; readonly memory: WebAssembly.Memory };
  readonly scratchAt: number;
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
export function mergeWindow(task: MergeTask): EncodedGroup | undefined {
  const { places, scratchAt, tiles } = task;
  const merger = mergerFor(task.arena);
  // Positions come first, because each merge overwrites the one before.
  const positions =
    "sensors" in places
      ? {
          x: middles(task, "x", places.sensors.length),
          y: middles(task, "y", places.sensors.length),
        }
      : places;
  const { slots, ...values } =
    merger.asDecimals(scratchAt, tiles.value!) ?? merger.asDoubles(scratchAt, tiles.value!);
  const { length } = slots;
  if (length === 0) return undefined;
  const hasEveryPlace = length === positions.x.length;
  const columns = {
    window_start: task.startMs,
    window_end: task.endMs,
    sensor: "sensors" in places ? { texts: places.sensors, codes: slots } : undefined,
    x: hasEveryPlace ? positions.x : gather(positions.x, slots, gatheredX.subarray(0, length)),
    y: hasEveryPlace ? positions.y : gather(positions.y, slots, gatheredY.subarray(0, length)),
    ...values,
  };
  const schema = windowSchema("sensors" in places ? "sensor" : "point");
  const recurring = hasEveryPlace && "key" in places ? { x: places.key, y: places.key } : {};
  const encoded = partFormat(task.format).encode(schema, { length, columns }, recurring);
  return transferring(encoded, [encoded.bytes.buffer]);
}

/** The middle of each sensor's positions, or NaN. */
function middles({ arena, scratchAt, tiles }: MergeTask, quantity: Quantity, slotCount: number) {
  const { min, max, slots } = mergerFor(arena).asDoubles(scratchAt, tiles[quantity]!);
  const bySlot = new Float64Array(slotCount).fill(Number.NaN);
  for (let row = 0; row < slots.length; row++) bySlot[slots[row]!] = (min[row]! + max[row]!) / 2;
  return bySlot;
}

function mergerFor({ id, memory }: MergeTask["arena"]): TileMerger {
  if (started?.arenaId !== id) started = { arenaId: id, merger: new TileMerger(memory) };
  return started.merger;
}
