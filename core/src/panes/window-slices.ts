import { ALL_TIME, ceilTo, dayOf, type TimeRange } from "../time/instants.js";
import { firstStartEndingAfter, timesOfWindows } from "../time/windowing.js";
import { type Cells, cellsWithin, countCellsBefore } from "./cells/cells.js";
import { mergeCells } from "./cells/merge-cells.js";
import type { CellSlice } from "./cells/slide-cells.js";
import type { PaneSet } from "./pane-set.js";
import { mapQuantities } from "./quantities.js";
import { mergeTiles, type TileSlice } from "./tiles/merge-tiles.js";
import { NO_TILE, TILE_SLOTS } from "./tiles/tile.js";
import type { TileLister } from "./tiles/tile-lister.js";
import type { WindowRows } from "./window-rows.js";

/** A share of the work of merging panes into windows. */
export type WindowSlice = TileSlice | CellSlice;

/** Makes a slice when its turn comes. The slice needs the lister until it has been merged. */
export type SliceMaker = (lister: TileLister) => WindowSlice;

/** About how many rows a slice is to have, and at most how many windows. */
export interface SliceSize {
  readonly rows: number;
  readonly windows: number;
}

/** A slice of cells has at most this many rows, and spans at most this many windows. */
const MAX_SLICE_ROWS = 1 << 20;

/** The rows of a slice. Windows of few places share a group, of up to `groupRows`. */
export function mergeSlice(slice: WindowSlice, groupRows: number): Iterable<WindowRows> {
  return "cells" in slice
    ? mergeCells(slice, groupRows)
    : [mergeTiles(slice)].filter(({ length }) => length > 0);
}

/**
 * Cuts the windows at `starts` into slices, in order. No slice spans two days.
 * The panes must not change until all are merged.
 */
export function* sliceWindows(
  panes: PaneSet,
  starts: TimeRange,
  size: SliceSize,
): Generator<SliceMaker> {
  const { windowing, table, tiles, copies, places } = panes;
  let copiedToMs = -Infinity;
  const { slideMs } = windowing;
  copies.drop(ALL_TIME);
  const limitMs = ceilTo(starts.toMs, slideMs);
  for (
    let fromMs = panes.firstStartFrom(starts.fromMs), toMs = 0;
    fromMs < limitMs;
    fromMs = panes.firstStartFrom(toMs)
  ) {
    const firstTiledMs = firstStartEndingAfter(windowing, tiles.firstFrom(fromMs));
    if (fromMs < firstTiledMs) {
      const endMs =
        fromMs +
        slideMs *
          Math.min(size.windows, countWindowsOfSlice(panes, table.cells, fromMs, size.rows));
      toMs = Math.min(limitMs, firstTiledMs, endMs, ceilTo(dayOf(fromMs).toMs, slideMs));
      const own = { fromMs, toMs };
      const cells = cellsWithin(table.cells, timesOfWindows(windowing, own));
      yield () => ({
        windowing,
        starts: own,
        cells: copyCells(cells),
        places: places.range(0, places.size),
      });
    } else {
      toMs = fromMs + slideMs;
      const uncopied = { fromMs: Math.max(fromMs, copiedToMs), toMs: fromMs + windowing.windowMs };
      copies.addCells(cellsWithin(table.cells, uncopied));
      copiedToMs = uncopied.toMs;
      yield* sliceByPlace(panes, fromMs, size.rows);
    }
  }
}

/** Neighbouring slices both take a window's length of cells, so each should be at least that long. */
function countWindowsOfSlice(
  { windowing, places }: PaneSet,
  cells: Cells,
  fromMs: number,
  groupRows: number,
): number {
  const { windowMs, slideMs } = windowing;
  const overlap = Math.ceil(windowMs / slideMs);
  const ifFull = Math.max(groupRows / places.size, Math.min(overlap, MAX_SLICE_ROWS / places.size));
  // A cell makes at most `overlap` rows, which is the closer bound where places seldom report.
  const lastCell = countCellsBefore(cells, fromMs) + Math.floor(groupRows / overlap);
  const ifSparse = ((cells.paneMs[lastCell] ?? Infinity) - fromMs) / slideMs - overlap;
  return Math.floor(Math.min(MAX_SLICE_ROWS, Math.max(1, ifFull, ifSparse)));
}

/** A view would take all of its buffer along to another thread. */
function copyCells({ paneMs, slots, extents }: Cells): Cells {
  return {
    paneMs: paneMs.slice(),
    slots: slots.slice(),
    extents: mapQuantities(extents, (all) => all.slice()),
  };
}

function* sliceByPlace(panes: PaneSet, startMs: number, groupRows: number): Generator<SliceMaker> {
  const { windowing, places } = panes;
  const times = { fromMs: startMs, toMs: startMs + windowing.windowMs };
  const [own, copied] = [panes.tiles.tilesWithin(times), panes.copies.tilesWithin(times)];
  const tiles = mapQuantities({ ...own, ...copied }, (_, quantity) => [
    ...(own[quantity] ?? []),
    ...(copied[quantity] ?? []),
  ]);
  for (let firstSlot = 0; firstSlot < places.size; firstSlot += groupRows) {
    const endSlot = Math.min(firstSlot + groupRows, places.size);
    const runs = [firstSlot / TILE_SLOTS, Math.ceil(endSlot / TILE_SLOTS)];
    if (!tiles.value!.some((pane) => pane.subarray(...runs).some((tile) => tile !== NO_TILE)))
      continue;
    yield (lister) => ({
      arena: lister.arena.handle,
      windowing,
      startMs,
      places: places.range(firstSlot, endSlot),
      tiles: mapQuantities(tiles, (ofPanes, quantity) =>
        lister.list(ofPanes, quantity, firstSlot, endSlot),
      ),
    });
  }
}
