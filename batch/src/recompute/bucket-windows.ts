import { countingTo } from "@windrow/core/columns";
import { Pane, type PaneWindow, type TileArena } from "@windrow/core/panes";
import { type PlaceIndex, type PlaceKind, placeIndex } from "@windrow/core/places";
import { firstStartEndingAfter, type TimeRange, type Windowing } from "@windrow/core/time";
import type { Block } from "./blocks.js";

/** Places that no held pane has are forgotten once there are this many more of them. */
const MAX_STALE_PLACES = 100_000;

/** Slides a window over one bucket's readings, holding only the panes of one window. */
export class BucketWindows {
  private places: PlaceIndex;
  private readonly panes: Pane[] = [];
  private nextStartMs: number;

  constructor(
    private readonly arena: TileArena,
    private readonly windowing: Windowing,
    private readonly starts: TimeRange,
    private readonly placeKind: PlaceKind,
  ) {
    this.places = placeIndex(placeKind);
    this.nextStartMs = starts.fromMs;
  }

  /** Each window that has readings, until the next is asked for. Blocks come in order of pane. */
  *of(blocks: Iterable<Block>): Generator<PaneWindow> {
    for (const block of blocks) {
      if (block.paneStartMs !== this.panes.at(-1)?.startMs) {
        yield* this.windowsEndingBy(block.paneStartMs);
        this.forgetStalePlaces();
        this.panes.push(new Pane(block.paneStartMs));
        this.panes.at(-1)!.load(this.arena, this.placeKind);
      }
      this.fold(block, this.panes.at(-1)!);
    }
    yield* this.windowsEndingBy(Infinity);
  }

  private fold({ x, y, value, sensors }: Block, pane: Pane): void {
    const sensor = sensors && { texts: sensors, codes: countingTo(sensors.length) };
    const slots = this.places.slotsOf({ x, y, sensor });
    pane.fold({ x, y, value, hasPositions: true }, slots, 0, value.length);
    pane.readingCount += value.length;
  }

  private *windowsEndingBy(endMs: number): Generator<PaneWindow> {
    const { panes, windowing } = this;
    while (panes[0]) {
      const fromMs = Math.max(this.nextStartMs, firstStartEndingAfter(windowing, panes[0].startMs));
      if (panes[0].startMs < fromMs || fromMs >= this.starts.toMs) {
        panes.shift()!.evict();
        continue;
      }
      const toMs = fromMs + windowing.windowMs;
      if (toMs > endMs) break;
      yield { times: { fromMs, toMs }, panes, places: this.places };
      this.nextStartMs = fromMs + windowing.slideMs;
    }
  }

  /** Where places come and go, the index would otherwise grow with the length of the lake. */
  private forgetStalePlaces(): void {
    const old = this.places;
    if (old.size <= MAX_STALE_PLACES) return;
    const heldCount = this.panes.reduce((total, pane) => total + pane.readingCount, 0);
    if (old.size <= 2 * heldCount + MAX_STALE_PLACES) return;
    this.places = placeIndex(this.placeKind);
    for (const pane of this.panes) pane.renumber((slot) => this.places.slotOf(old.placeOf(slot)));
  }
}
