import type { Column, ColumnBatch } from "@windrow/core/columns";
import { parseWindowing, type TimeRange } from "@windrow/core/time";
import { type EncodedGroup, partFormat, type RowGroup } from "@windrow/formats/encoding";
import { type LakeSettings, windowSchema } from "@windrow/sinks/lake";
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

/** A piece of JSON is many times the size of one of Parquet, and a merge holds many pieces. */
const ROWS_PER_PIECE = { parquet: 65_536, json: 8192 };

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
    const windows = new BucketWindows(this.windowing, this.plan.starts, places === "sensor");
    for (const [startMs, rows] of windows.of(blocks)) {
      for (const some of evenSlices(rows, ROWS_PER_PIECE[format])) {
        yield [startMs, { bucket, group: partFormat(format).encode(windowSchema(places), some) }];
      }
    }
  }
}

function* evenSlices(rows: RowGroup, maxLength: number): Generator<RowGroup> {
  const length = Math.ceil(rows.length / Math.ceil(rows.length / maxLength));
  for (let start = 0; start < rows.length; start += length) {
    const end = Math.min(start + length, rows.length);
    const entries = Object.entries(rows.columns).map(([name, column]) => [
      name,
      typeof column === "object" ? slice(column, start, end) : column,
    ]);
    yield { length: end - start, columns: Object.fromEntries(entries) };
  }
}

function slice(column: Column, start: number, end: number): Column {
  if (column instanceof Float64Array) return column.subarray(start, end);
  return { texts: column.texts, codes: column.codes.subarray(start, end) };
}
