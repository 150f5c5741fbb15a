import { transferring } from "@windrow/core/pool/messages";
import { windowSchema } from "@windrow/sinks/lake/schemas";
import { partFormat } from "@windrow/sinks/parts/formats";
import type { EncodedGroup, PartFormatName, RowGroup } from "@windrow/sinks/parts/part-format";
import { COLUMN_STRIDE, MAX_ROWS, type MergeKernel, startMergeKernel } from "./merge-kernel.js";
import type { PlaceRange } from "./open-places.js";
import type { Quantity } from "./pane.js";
import { gather } from "./pane-batch.js";
import { addressOf, isThin, NO_TILE, TILE_SLOTS } from "./tile-arena.js";

/** The slots that one task merges, which become one row group. */
export const GROUP_SLOTS = MAX_ROWS;

/** A task's scratch block holds the kernel's columns. */
export const SCRATCH_BYTES = 5 * COLUMN_STRIDE;

export interface MergeTask {
  readonly arena: { readonly id: string; readonly memory: WebAssembly.Memory };
  readonly scratchAt: number;
  readonly startMs: number;
  readonly endMs: number;
  readonly places: PlaceRange;
  readonly paneCount: number;
  /** For each run of `TILE_SLOTS` places in turn, its tile in each of the window's panes. */
  readonly tiles: ReadonlyMap<Quantity, Int32Array>;
  readonly format: PartFormatName;
}

/** Views of the scratch block. A row's slot counts from the task's first place. */
interface Merged {
  readonly min: Float64Array;
  readonly max: Float64Array;
  readonly count: Float64Array;
  readonly variability: Float64Array;
  readonly slots: Int32Array;
}

let started: { arenaId: string; kernel: MergeKernel } | undefined;
const gatheredX = new Float64Array(GROUP_SLOTS);
const gatheredY = new Float64Array(GROUP_SLOTS);

/** Merges one window's panes over a range of places. Undefined if none of them has a reading. */
export function mergeWindow(task: MergeTask): EncodedGroup | undefined {
  const { places } = task;
  // Positions come first, because each merge overwrites the one before.
  const positions =
    "sensors" in places
      ? {
          x: middles(task, "x", places.sensors.length),
          y: middles(task, "y", places.sensors.length),
        }
      : places;
  const { slots, ...values } = merge(task, "value");
  const { length } = slots;
  if (length === 0) return undefined;
  const hasEveryPlace = length === positions.x.length;
  const columns: RowGroup["columns"] = {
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
function middles(task: MergeTask, quantity: Quantity, slotCount: number): Float64Array {
  const { min, max, slots } = merge(task, quantity);
  const bySlot = new Float64Array(slotCount).fill(Number.NaN);
  for (let row = 0; row < slots.length; row++) bySlot[slots[row]!] = (min[row]! + max[row]!) / 2;
  return bySlot;
}

function merge(task: MergeTask, quantity: Quantity): Merged {
  const { arena, scratchAt: columnsAt } = task;
  if (started?.arenaId !== arena.id) {
    started = { arenaId: arena.id, kernel: startMergeKernel(arena.memory) };
  }
  const rowCount = mergeTiles(started.kernel, task.tiles.get(quantity)!, task.paneCount, columnsAt);
  started.kernel.fillVariability(columnsAt, rowCount);
  const { buffer } = arena.memory;
  const column = (index: number) =>
    new Float64Array(buffer, columnsAt + index * COLUMN_STRIDE, rowCount);
  const slots = new Int32Array(buffer, columnsAt + 4 * COLUMN_STRIDE, rowCount);
  return { min: column(0), max: column(1), count: column(2), variability: column(3), slots };
}

/** Leaves a row in the columns for each place with readings, and returns how many. */
function mergeTiles(kernel: MergeKernel, tiles: Int32Array, paneCount: number, columnsAt: number) {
  let rowCount = 0;
  for (let first = 0; first < tiles.length; first += paneCount) {
    const rowsAt = columnsAt + rowCount * 8;
    kernel.openRows(rowsAt);
    for (let at = first; at < first + paneCount; ) {
      at += mergeNext(kernel, rowsAt, tiles, at, first + paneCount);
    }
    rowCount = kernel.closeRows(columnsAt, rowCount, (first / paneCount) * TILE_SLOTS);
  }
  return rowCount;
}

/** Merges the next tile from `at`, or the next three if all are thin. Returns how many. */
function mergeNext(
  kernel: MergeKernel,
  rowsAt: number,
  tiles: Int32Array,
  at: number,
  end: number,
) {
  const tile = tiles[at]!;
  if (at + 2 < end && isThin(tile) && isThin(tiles[at + 1]!) && isThin(tiles[at + 2]!)) {
    kernel.mergeThreeThinTiles(
      rowsAt,
      addressOf(tile),
      addressOf(tiles[at + 1]!),
      addressOf(tiles[at + 2]!),
    );
    return 3;
  }
  if (isThin(tile)) kernel.mergeThinTile(rowsAt, addressOf(tile));
  else if (tile !== NO_TILE) kernel.mergeFullTile(rowsAt, addressOf(tile));
  return 1;
}
