import code from "#kernels/slide-cells";
import { copyNumbers } from "../../columns/bytes.js";
import { layOut, startKernel } from "../../kernel.js";
import { countPlaces, type PlaceRange } from "../../places/place-index.js";
import type { TimeRange } from "../../time/instants.js";
import type { Windowing } from "../../time/windowing.js";
import { type ByQuantity, mapQuantities } from "../quantities.js";
import { type Cells, EXTENT_WIDTH } from "./cells.js";

/** Consecutive windows over a table of cells. It is plain data, so any thread can merge it. */
export interface CellSlice {
  readonly windowing: Windowing;
  /** Multiples of the slide. */
  readonly starts: TimeRange;
  /** Sorted by pane. */
  readonly cells: Cells;
  readonly places: PlaceRange;
}

/** A row for each window and place with readings, in order of window. It lasts until the next. */
export interface SlidRows {
  /** Where the rows of each of the slice's windows end. */
  readonly endRows: Int32Array;
  readonly slots: Int32Array;
  readonly startMs: Float64Array;
  readonly endMs: Float64Array;
  readonly extents: ByQuantity<Record<"count" | "min" | "max", Float64Array>>;
  /** Of the value. */
  readonly variability: Float64Array;
}

/** Arrays are given by their addresses. */
interface Kernel {
  memory: WebAssembly.Memory;
  sortBySlot(
    panes: number,
    slots: number,
    count: number,
    slotCount: number,
    fromMs: number,
    windowMs: number,
    slideMs: number,
    windowCount: number,
    slotEnds: number,
    members: number,
  ): void;
  countRows(
    members: number,
    slotEnds: number,
    slotCount: number,
    windowCount: number,
    firstRows: number,
  ): number;
  slide(
    members: number,
    slotEnds: number,
    slotCount: number,
    extents: number,
    suffixes: number,
    nextRows: number,
    rowSlots: number,
    out: number,
    stride: number,
  ): void;
  fillVariabilities(mins: number, maxes: number, count: number, out: number): void;
  fillTimes(
    firstRows: number,
    windowCount: number,
    firstMs: number,
    slideMs: number,
    out: number,
  ): void;
}

const MEMBER_BYTES = 12;

let threadKernel: Kernel | undefined;

export function slideCells({ windowing, starts, cells, places }: CellSlice): SlidRows {
  threadKernel ??= startKernel<Kernel>(code);
  const kernel = threadKernel;
  const { memory } = kernel;
  const doubles = (at: number, length: number) => new Float64Array(memory.buffer, at, length);
  const words = (at: number, length: number) => new Int32Array(memory.buffer, at, length);
  const { windowMs, slideMs } = windowing;
  const windowCount = (starts.toMs - starts.fromMs) / slideMs;
  const [count, slotCount] = [cells.slots.length, countPlaces(places)];

  const at = layOut(memory, {
    panes: 8 * count,
    slots: 4 * count,
    members: MEMBER_BYTES * count,
    extents: 8 * EXTENT_WIDTH * count,
    suffixes: 8 * EXTENT_WIDTH * count,
    slotEnds: 4 * slotCount,
    firstRows: 4 * windowCount,
    nextRows: 4 * windowCount,
  });
  copyNumbers(cells.paneMs, doubles(at.panes, count));
  copyNumbers(cells.slots, words(at.slots, count));
  kernel.sortBySlot(
    at.panes,
    at.slots,
    count,
    slotCount,
    starts.fromMs,
    windowMs,
    slideMs,
    windowCount,
    at.slotEnds,
    at.members,
  );
  const rowCount = kernel.countRows(at.members, at.slotEnds, slotCount, windowCount, at.firstRows);

  const stride = 8 * rowCount;
  const sizes = { slots: 4 * rowCount, starts: stride, ends: stride, variability: stride };
  const out = layOut(memory, { ...sizes, value: 3 * stride, x: 3 * stride, y: 3 * stride }, at.end);
  const extents = mapQuantities(cells.extents, (ofCells, quantity) => {
    copyNumbers(ofCells, doubles(at.extents, ofCells.length));
    copyNumbers(words(at.firstRows, windowCount), words(at.nextRows, windowCount));
    kernel.slide(
      at.members,
      at.slotEnds,
      slotCount,
      at.extents,
      at.suffixes,
      at.nextRows,
      out.slots,
      out[quantity],
      stride,
    );
    const column = (index: number) => doubles(out[quantity] + index * stride, rowCount);
    return { count: column(0), min: column(1), max: column(2) };
  });
  kernel.fillVariabilities(out.value + stride, out.value + 2 * stride, rowCount, out.variability);
  kernel.fillTimes(at.firstRows, windowCount, starts.fromMs, slideMs, out.starts);
  kernel.fillTimes(at.firstRows, windowCount, starts.fromMs + windowMs, slideMs, out.ends);
  return {
    endRows: words(at.firstRows + 4, windowCount),
    slots: words(out.slots, rowCount),
    startMs: doubles(out.starts, rowCount),
    endMs: doubles(out.ends, rowCount),
    extents,
    variability: doubles(out.variability, rowCount),
  };
}
