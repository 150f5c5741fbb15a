import type { CodedTexts, Column, DecimalColumn } from "@windrow/core/columns";
import { Codec, Encoding } from "../parquet/constants.js";

export interface Field {
  readonly name: string;
  readonly type: "timestamp" | "double" | "integer" | "text";
  readonly optional?: boolean;
  /** For whole numbers that rise in small steps. parquetjs-lite cannot read such a column. */
  readonly asDeltas?: boolean;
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
  readonly metadata?: readonly ChunkSummary[];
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

export type Bounds = readonly [min: number, max: number] | readonly [min: string, max: string];

/** What the footer needs to know of a column chunk. */
export interface ChunkSummary {
  readonly byteLength: number;
  readonly uncompressedBytes: number;
  /** Of parquet.thrift. */
  readonly codec: number;
  readonly encoding: number;
  /** The length of the dictionary page that the chunk begins with, or 0. */
  readonly dictionaryBytes: number;
  readonly nullCount: number;
  readonly bounds: Bounds | undefined;
}

/** The rest of the summary of a chunk that has neither compression nor deltas. */
export function uncompressedChunk({
  byteLength,
  dictionaryBytes,
}: Pick<ChunkSummary, "byteLength" | "dictionaryBytes">) {
  const encoding: number = dictionaryBytes > 0 ? Encoding.plainDictionary : Encoding.plain;
  return { uncompressedBytes: byteLength, codec: Codec.uncompressed, encoding };
}
