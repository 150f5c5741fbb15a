import { MAX_GROUP_SLOTS, type Pane, TileLister } from "@windrow/core/panes";
import { mapAhead } from "@windrow/core/pool";
import type { TimeRange } from "@windrow/core/time";
import type { EncodedGroup, PartFormatName } from "@windrow/formats/encoding";
import type { WorkerContext } from "../worker-context.js";
import type { OpenPlaces } from "./open-places.js";

export interface LoadedWindow {
  readonly times: TimeRange;
  /** At least one, and all warm. */
  readonly panes: readonly Pane[];
  readonly places: OpenPlaces;
}

/** The places of one task, and so of one row group. A line of JSON is 35 times a Parquet row. */
const GROUP_SLOTS = { parquet: MAX_GROUP_SLOTS, json: 8192 };

export function groupCountOf(places: OpenPlaces, format: PartFormatName): number {
  return Math.ceil(places.size / GROUP_SLOTS[format]);
}

/** A window's rows, merged and encoded by the workers. Its panes must not change until it ends. */
export async function* mergeWindow(
  { pool, depth, arena, idleListers }: WorkerContext,
  { times, panes, places }: LoadedWindow,
  format: PartFormatName,
): AsyncGenerator<EncodedGroup> {
  const quantities = [...panes[0]!.extents.keys()];
  const groupSlots = GROUP_SLOTS[format];
  const groupCount = groupCountOf(places, format);
  const firstSlots = Array.from({ length: groupCount }, (_, group) => group * groupSlots);
  const groups = mapAhead(firstSlots, depth, async (firstSlot) => {
    const endSlot = Math.min(firstSlot + groupSlots, places.size);
    const present = quantities.filter((quantity) =>
      panes.some((pane) => pane.mayHave(quantity, firstSlot, endSlot)),
    );
    if (present.length === 0) return undefined;
    const lister = idleListers.pop() ?? new TileLister(arena);
    const task = {
      arena: arena.handle,
      startMs: times.fromMs,
      endMs: times.toMs,
      places: places.range(firstSlot, endSlot),
      tiles: Object.fromEntries(present.map((q) => [q, lister.list(panes, q, firstSlot, endSlot)])),
      format,
    };
    return pool.run("mergeGroup", task).finally(() => idleListers.push(lister));
  });
  for await (const group of groups) if (group) yield group;
}
