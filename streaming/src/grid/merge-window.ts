import { mapAhead } from "@windrow/core/pool/map-ahead";
import type { TimeRange } from "@windrow/core/time";
import type { EncodedGroup, PartFormatName } from "@windrow/sinks/parts/part-format";
import { MAX_GROUP_SLOTS } from "./merge-kernel.js";
import { MergeScratch } from "./merge-scratch.js";
import type { OpenPlaces } from "./open-places.js";
import type { Pane } from "./pane.js";
import type { Workshop } from "./workshop.js";

export interface WarmWindow {
  readonly times: TimeRange;
  /** At least one, and all warm. */
  readonly panes: readonly Pane[];
  readonly places: OpenPlaces;
}

/** The places of one task, and so of one row group. A line of JSON is 35 times a Parquet row. */
const GROUP_SLOTS = { parquet: MAX_GROUP_SLOTS, json: 8192 };

/** A window's rows, merged and encoded by the workers. Its panes must not change until it ends. */
export async function* mergeWindow(
  { pool, depth, arena, freeScratch }: Workshop,
  { times, panes, places }: WarmWindow,
  format: PartFormatName,
): AsyncGenerator<EncodedGroup> {
  const quantities = [...panes[0]!.extremes.keys()];
  const groupSlots = GROUP_SLOTS[format];
  const groupCount = Math.ceil(places.size / groupSlots);
  const firstSlots = Array.from({ length: groupCount }, (_, group) => group * groupSlots);
  const groups = mapAhead(firstSlots, depth, async (firstSlot) => {
    const endSlot = Math.min(firstSlot + groupSlots, places.size);
    const present = quantities.filter((quantity) =>
      panes.some((pane) => pane.mayHave(quantity, firstSlot, endSlot)),
    );
    if (present.length === 0) return undefined;
    const scratch = freeScratch.pop() ?? new MergeScratch(arena);
    const task = {
      arena: { id: arena.id, memory: arena.memory },
      scratchAt: scratch.address,
      startMs: times.fromMs,
      endMs: times.toMs,
      places: places.range(firstSlot, endSlot),
      tiles: Object.fromEntries(
        present.map((q) => [q, scratch.list(panes, q, firstSlot, endSlot)]),
      ),
      format,
    };
    return pool.run("mergeWindow", task).finally(() => freeScratch.push(scratch));
  });
  for await (const group of groups) if (group) yield group;
}
