import { mapAhead } from "@windrow/core/pool/map-ahead";
import type { TimeRange } from "@windrow/core/time";
import type { EncodedGroup, PartFormatName } from "@windrow/sinks/parts/part-format";
import { GROUP_SLOTS, SCRATCH_BYTES } from "./merge-task.js";
import type { OpenPlaces } from "./open-places.js";
import type { Pane, Quantity } from "./pane.js";
import { NO_TILE, TILE_SLOTS } from "./tile-arena.js";
import type { Workshop } from "./workshop.js";

export interface WarmWindow {
  readonly times: TimeRange;
  /** At least one, and all warm. */
  readonly panes: readonly Pane[];
  readonly places: OpenPlaces;
}

/** A window's rows, merged and encoded by the workers. Its panes must not change until it ends. */
export async function* mergeWindow(
  { pool, depth, arena, freeScratch }: Workshop,
  { times, panes, places }: WarmWindow,
  format: PartFormatName,
): AsyncGenerator<EncodedGroup> {
  const quantities = [...panes[0]!.extremes.keys()];
  const groupCount = Math.ceil(places.size / GROUP_SLOTS);
  const firstSlots = Array.from({ length: groupCount }, (_, group) => group * GROUP_SLOTS);
  const groups = mapAhead(firstSlots, depth, async (firstSlot) => {
    const endSlot = Math.min(firstSlot + GROUP_SLOTS, places.size);
    const tiles = new Map(quantities.map((q) => [q, listTiles(panes, q, firstSlot, endSlot)]));
    if (tiles.get("value")!.every((tile) => tile === NO_TILE)) return undefined;
    const scratchAt = freeScratch.pop() ?? arena.reserve(SCRATCH_BYTES);
    const task = {
      arena: { id: arena.id, memory: arena.memory },
      scratchAt,
      startMs: times.fromMs,
      endMs: times.toMs,
      places: places.range(firstSlot, endSlot),
      paneCount: panes.length,
      tiles,
      format,
    };
    return pool.run("mergeWindow", task).finally(() => freeScratch.push(scratchAt));
  });
  for await (const group of groups) if (group) yield group;
}

function listTiles(panes: readonly Pane[], quantity: Quantity, firstSlot: number, endSlot: number) {
  const firstIndex = firstSlot / TILE_SLOTS;
  const endIndex = Math.ceil(endSlot / TILE_SLOTS);
  const list = new Int32Array((endIndex - firstIndex) * panes.length);
  panes.forEach((pane, column) => {
    const tiles = pane.extremes.get(quantity)!.tiles.subarray(firstIndex, endIndex);
    for (let row = 0; row < tiles.length; row++) list[row * panes.length + column] = tiles[row]!;
  });
  return list;
}
