import type { ColumnBatch } from "@windrow/core/columns";
import { sliceWindow, TileArena, TileLister } from "@windrow/core/panes";
import { parseWindowing, type TimeRange } from "@windrow/core/time";
import type { EncodedGroup } from "@windrow/formats/encoding";
import { encodeWindow, GROUP_SLOTS, type LakeSettings } from "@windrow/sinks/lake";
import { Job, type Pairs, type Step } from "../job.js";
import { type Block, blocksOf } from "./blocks.js";
import { BucketWindows } from "./bucket-windows.js";

/** The job's one option, as JSON. */
export interface WindowsPlan {
  readonly settings: Pick<LakeSettings, "windowMs" | "slideMs" | "format" | "places">;
  /** The starts of the windows to make, and the times of the readings they hold. */
  readonly starts: TimeRange;
  readonly times: TimeRange;
  readonly bucketCount: number;
}

/** Some of a window's rows, ready for its file. */
export interface Piece {
  readonly bucket: number;
  readonly group: EncodedGroup;
}

let threadLister: TileLister | undefined;

/**
 * From readings to the pieces of each window's file.
 *
 *     readings ─► by bucket of places, in order of pane ─► slide, encode ─► by window
 *
 * So a reading crosses the shuffle once, not once for each of its windows, and a reducer holds
 * one window of one bucket.
 */
export class Windows extends Job {
  override readonly columns = ["time", "sensor", "x", "y", "value"];
  private readonly plan: WindowsPlan = JSON.parse(this.option("plan", "null"));
  private readonly windowing = parseWindowing(
    this.plan.settings.windowMs,
    this.plan.settings.slideMs,
  );

  override steps(): Step[] {
    return [
      { columnMapper: this.cut, sortBy: (block: Block) => block.paneStartMs, reducer: this.slide },
      { sortBy: (piece: Piece) => piece.bucket },
    ];
  }

  private cut(readings: ColumnBatch): Pairs<number, Block> {
    return blocksOf(readings, { ...this.plan, paneMs: this.windowing.paneMs });
  }

  private *slide(bucket: number, blocks: Iterable<Block>): Pairs<number, Piece> {
    const { places, format } = this.plan.settings;
    threadLister ??= new TileLister(new TileArena(1));
    const windows = new BucketWindows(threadLister.arena, this.windowing, this.plan.starts, places);
    for (const window of windows.of(blocks)) {
      for (let slot = 0; slot < window.places.size; slot += GROUP_SLOTS[format]) {
        const slice = sliceWindow(threadLister, window, slot, GROUP_SLOTS[format]);
        const group = slice && encodeWindow(slice, format);
        if (group) yield [window.times.fromMs, { bucket, group }];
      }
    }
  }
}
