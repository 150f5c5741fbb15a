import { arrange, type Layout } from "../layout/arrange.js";
import { readTimeline, timeColumns } from "../layout/timeline.js";
import { type LakeWindow, selectionOf } from "../summary/lake-windows.js";
import { canBeMapped, type Places, PlaceTable } from "../summary/places.js";
import { readWindow } from "../summary/window-rows.js";
import { encodeMap } from "./map-codec.js";

interface MapRequest {
  readonly window: LakeWindow;
  /** What to draw against time, should the places have no positions. It includes `window`. */
  readonly around: readonly LakeWindow[];
  readonly slideMs: number;
}

/** Past this, names would outweigh the values, and the page goes by position instead. */
const MAX_NAMED_PLACES = 50_000;
/** Places are remembered until they outnumber those of a window by this much, and by half again. */
const SPARE_PLACES = 100_000;

/** Every place seen so far, so that the map keeps its frame when some fall silent. */
let table = new PlaceTable();
let arranged: { size: number; layout: Layout } | undefined;

export async function drawMap(order: MapRequest): Promise<Uint8Array<ArrayBuffer>> {
  const { window } = order;
  const values = await readWindow(window.parts, window.startMs, table);
  const { places } = table;
  if (!canBeMapped(places)) return drawTimeline(order, places);
  const names = places.size <= MAX_NAMED_PLACES ? places.names : undefined;
  // Named sensors may have moved.
  if (arranged?.size !== places.size || places.names) {
    arranged = { size: places.size, layout: arrange({ ...places, names }) };
  }
  const { fill, notes } = arranged.layout;
  if (places.size > SPARE_PLACES + 1.5 * countPresent(values)) {
    table = new PlaceTable();
    arranged = undefined;
  }
  return encodeMap({ field: fill(values), notes });
}

async function drawTimeline({ around, slideMs }: MapRequest, places: Places) {
  const columns = timeColumns(
    Float64Array.from(around, ({ startMs }) => startMs),
    slideMs,
    places.size,
  );
  const field = await readTimeline(selectionOf(around), columns, "mean");
  const station = places.names ? undefined : { x: places.x[0]!, y: places.y[0]! };
  return encodeMap({ field, notes: [], station });
}

function countPresent(values: Float64Array): number {
  let count = 0;
  for (let slot = 0; slot < values.length; slot++) if (!Number.isNaN(values[slot])) count++;
  return count;
}
