import { type PaneWindow, sliceWindow, TileLister } from "@windrow/core/panes";
import type { PlaceIndex } from "@windrow/core/places";
import { mapAhead } from "@windrow/core/pool";
import type { EncodedGroup, PartFormatName } from "@windrow/formats/encoding";
import { GROUP_SLOTS } from "@windrow/sinks/lake";
import type { WorkerContext } from "../worker-context.js";

export function groupCountOf(places: PlaceIndex, format: PartFormatName): number {
  return Math.ceil(places.size / GROUP_SLOTS[format]);
}

/** A window's rows, merged and encoded by the workers. Its panes must not change until it ends. */
export async function* mergeWindow(
  { pool, depth, arena, idleListers }: WorkerContext,
  window: PaneWindow,
  format: PartFormatName,
): AsyncGenerator<EncodedGroup> {
  const groupSlots = GROUP_SLOTS[format];
  const groupCount = groupCountOf(window.places, format);
  const firstSlots = Array.from({ length: groupCount }, (_, group) => group * groupSlots);
  const groups = mapAhead(firstSlots, depth, async (firstSlot) => {
    const lister = idleListers.pop() ?? new TileLister(arena);
    const slice = sliceWindow(lister, window, firstSlot, groupSlots);
    const group = slice && (await pool.run("mergeGroup", { slice, format }));
    idleListers.push(lister);
    return group;
  });
  for await (const group of groups) if (group) yield group;
}
