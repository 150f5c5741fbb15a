import type { CodedTexts, Column, DecimalColumn } from "@windrow/core/columns";

export interface Field {
  readonly name: string;
  readonly type: "timestamp" | "double" | "integer" | "text";
  readonly optional?: boolean;
}

export type Schema = readonly Field[];

/** Rows to write. A plain number stands for a column that has that value in every row. */
export interface RowGroup {
  readonly length: number;
  readonly columns: Readonly<Record<string, Column | number | undefined>>;
}

/** A `RowGroup`, or one with columns in forms that are quicker to encode. */
export interface EncodableRows {
  readonly length: number;
  readonly columns: Readonly<
    Record<string, Column | CodedTexts | DecimalColumn | number | undefined>
  >;
}

/** A row group's bytes, which own their buffer, and whatever its format needs for the footer. */
export interface EncodedGroup {
  readonly rowCount: number;
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly metadata?: unknown;
}

/** Keys for columns that will come again unchanged, so that a format may reuse their bytes. */
export type RecurringColumns = Readonly<Record<string, string | undefined>>;

/** A file is made in two steps, so that threads can share the first. */
export interface PartFormat {
  /** Keeps nothing of `rows`. The result survives `postMessage`. */
  encode(schema: Schema, rows: EncodableRows, recurring?: RecurringColumns): EncodedGroup;
  /** The bytes of one file that holds `groups`, in order. */
  assemble(
    schema: Schema,
    groups: Iterable<EncodedGroup> | AsyncIterable<EncodedGroup>,
  ): AsyncIterable<Uint8Array>;
}

/** Also the file name's extension. `json` is JSON Lines. */
export type PartFormatName = "parquet" | "json";
