import type { ColumnBatch } from "@windrow/core/columns";
import { PaneSet, TileArena, TileLister } from "@windrow/core/panes";
import { parseWindowing, type TimeRange } from "@windrow/core/time";
import { encodeSlice, type LakeSettings, sliceSizeOf, type WindowPiece } from "@windrow/sinks/lake";
import { Job, type Pairs, type Step } from "../job.js";
import { type Block, blocksOf } from "./blocks.js";
import { slideOverBlocks } from "./bucket-windows.js";

/** The job's one option, as JSON. */
export interface WindowsPlan {
  readonly settings: Pick<LakeSettings, "windowMs" | "slideMs" | "format" | "places">;
  /** The starts of the windows to make, and the times of the readings they hold. */
  readonly starts: TimeRange;
  readonly times: TimeRange;
  readonly bucketCount: number;
  /** Readings cross the shuffle in blocks of this much time. */
  readonly periodMs: number;
  /** Whether windows may share a part. */
  readonly isPacked: boolean;
}

/** Rows that are ready for their part. */
export interface Piece extends WindowPiece {
  readonly bucket: number;
}

let threadLister: TileLister | undefined;

/**
 * From readings to the pieces of each window's file.
 *
 *     readings ─► by bucket of places, in order of time ─► slide, encode ─► by window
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
      {
        columnMapper: this.cut,
        sortBy: (block: Block) => block.periodStartMs,
        reducer: this.slide,
      },
      { sortBy: (piece: Piece) => piece.bucket },
    ];
  }

  private cut(readings: ColumnBatch): Pairs<number, Block> {
    return blocksOf(readings, { ...this.plan, paneMs: this.windowing.paneMs });
  }

  private *slide(bucket: number, blocks: Iterable<Block>): Pairs<string, Piece> {
    const { settings, starts, isPacked, bucketCount } = this.plan;
    threadLister ??= new TileLister(new TileArena(1));
    const panes = new PaneSet(threadLister.arena, this.windowing, settings.places);
    // The pieces of several buckets take turns, window by window.
    const encoding = { format: settings.format, isPacked: isPacked && bucketCount === 1 };
    for (const makeSlice of slideOverBlocks(panes, blocks, starts, sliceSizeOf(encoding))) {
      for (const piece of encodeSlice(makeSlice(threadLister), encoding))
        yield [sortKeyOf(piece), { ...piece, bucket }];
    }
  }
}

/** The shuffle sorts keys as text, so a start is made positive, and all are given one length. */
function sortKeyOf({ starts }: WindowPiece): string {
  return String(starts[0]!.fromMs + 2 ** 52).padStart(16, "0");
}
