import type { DecimalColumn } from "../columns/batches.js";
import type { CodedTexts } from "../columns/packed-texts.js";
import type { TimeRange } from "../time/instants.js";

/** Rows of the windows table. The columns last until this thread's next merge. */
export interface WindowRows {
  /** The starts of the windows that have these rows: `fromMs`, then every slide before `toMs`. */
  readonly starts: readonly TimeRange[];
  readonly length: number;
  /** A plain number stands for a column that has that value in every row. */
  readonly columns: Readonly<
    Record<string, Float64Array | CodedTexts | DecimalColumn | number | undefined>
  >;
  /** Rows with the same key have the same places in the same order. */
  readonly placesKey?: string | undefined;
}
