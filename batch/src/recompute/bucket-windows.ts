import { gather } from "@windrow/core/columns";
import { variability } from "@windrow/core/statistics";
import { firstStartEndingAfter, type TimeRange, type Windowing } from "@windrow/core/time";
import type { RowGroup } from "@windrow/formats/encoding";
import { Places } from "../jobs/places.js";
import type { Block } from "./blocks.js";
import { type Extent, ExtentMerger, type Extents } from "./extents.js";

interface Pane {
  readonly startMs: number;
  readonly rows: Extents;
}

/** Places that no held pane has are forgotten once there are this many more of them. */
const MAX_STALE_PLACES = 100_000;

/** Slides a window over one bucket's readings, holding only the panes of one window. */
export class BucketWindows {
  private places = new Places();
  private readonly merger: ExtentMerger;
  private readonly panes: Pane[] = [];
  private nextStartMs: number;

  constructor(
    private readonly windowing: Windowing,
    private readonly starts: TimeRange,
    private readonly hasSensors: boolean,
  ) {
    this.merger = new ExtentMerger(hasSensors ? 3 : 1);
    this.nextStartMs = starts.fromMs;
  }

  /** The start and the rows of each window that has any. Blocks come in order of pane. */
  *of(blocks: Iterable<Block>): Generator<[startMs: number, rows: RowGroup]> {
    let openMs: number | undefined;
    for (const block of blocks) {
      if (openMs !== undefined && block.paneStartMs !== openMs) {
        yield* this.closePane(openMs, block.paneStartMs);
      }
      openMs = block.paneStartMs;
      this.addBlock(block);
    }
    if (openMs !== undefined) yield* this.closePane(openMs, Infinity);
  }

  private addBlock({ x, y, value, sensors }: Block): void {
    const { places } = this;
    const slots = sensors
      ? Int32Array.from(sensors, (name) => places.slotOf(name))
      : places.pointSlots(x, y)!;
    const quantities = (sensors ? [value, x, y] : [value]).map((all) => ({ min: all, max: all }));
    this.merger.add({ slots, quantities }, places.index.size);
  }

  /** Yields the windows that end before the next pane begins. */
  private *closePane(startMs: number, nextPaneMs: number): Generator<[number, RowGroup]> {
    const { panes, windowing } = this;
    panes.push({ startMs, rows: this.merger.take() });
    while (panes[0]) {
      const firstMs = Math.max(
        this.nextStartMs,
        firstStartEndingAfter(windowing, panes[0].startMs),
      );
      if (panes[0].startMs < firstMs || firstMs >= this.starts.toMs) {
        panes.shift();
        continue;
      }
      if (firstMs + windowing.windowMs > nextPaneMs) break;
      for (const { rows } of panes) this.merger.add(rows, this.places.index.size);
      yield [firstMs, this.rowsOf(firstMs, this.merger.take())];
      this.nextStartMs = firstMs + windowing.slideMs;
    }
    this.forgetStalePlaces();
  }

  private rowsOf(startMs: number, { slots, counts, quantities }: Required<Extents>): RowGroup {
    const [{ min, max }, x, y] = quantities as [Extent, Extent, Extent];
    const { index, names } = this.places;
    const place = this.hasSensors
      ? { sensor: { texts: names, codes: slots }, x: middles(x), y: middles(y) }
      : { x: gather(index.x, slots), y: gather(index.y, slots) };
    const times = { window_start: startMs, window_end: startMs + this.windowing.windowMs };
    const values = { min, max, variability: variabilities(min, max), count: counts };
    return { length: slots.length, columns: { ...times, ...place, ...values } };
  }

  /** Where places come and go, the index would otherwise grow with the length of the lake. */
  private forgetStalePlaces(): void {
    const old = this.places;
    if (old.index.size <= MAX_STALE_PLACES) return;
    const heldRows = this.panes.reduce((total, { rows }) => total + rows.slots.length, 0);
    if (old.index.size <= 2 * heldRows + MAX_STALE_PLACES) return;
    this.places = new Places();
    for (const { rows } of this.panes) {
      rows.slots.set(rows.slots.map((slot) => this.places.slotOf(old.placeOf(slot))));
    }
  }
}

function variabilities(min: Float64Array, max: Float64Array): Float64Array {
  const ranges = new Float64Array(min.length);
  for (let row = 0; row < min.length; row++) ranges[row] = variability(min[row]!, max[row]!);
  return ranges;
}

/** NaN where no position is known, since the extent is then from Infinity to -Infinity. */
function middles({ min, max }: Extent): Float64Array {
  return min.map((least, row) => (least + max[row]!) / 2);
}
