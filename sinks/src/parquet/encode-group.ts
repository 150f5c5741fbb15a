import { type ColumnEncoder, loadColumn } from "../parts/column-encoder.js";
import { unwritable, valuesOf } from "../parts/field-values.js";
import type {
  EncodedGroup,
  Field,
  RecurringColumns,
  RowGroup,
  Schema,
} from "../parts/part-format.js";
import { Encoding, PageType } from "./format.js";
import { ThriftWriter } from "./thrift-writer.js";
import { writePage } from "./write-page.js";

export type Bounds = readonly [min: number, max: number] | readonly [min: string, max: string];

/** What the footer needs to know of a column chunk. */
export interface ChunkSummary {
  readonly byteLength: number;
  /** The length of the dictionary page that the chunk begins with, or 0. */
  readonly dictionaryBytes: number;
  readonly nullCount: number;
  readonly bounds: Bounds | undefined;
}

/** Values as a PLAIN page or a dictionary page holds them. */
interface PlainValues {
  readonly bytes: Uint8Array;
  readonly bounds: Bounds | undefined;
}

const out = new ThriftWriter();

/** The chunks of recurring columns: room for a few million places' coordinates. */
const recalled = new Map<string, { bytes: Uint8Array; summary: ChunkSummary }>();
const MAX_RECALLED_BYTES = 8 * 1024 * 1024;
const RECALL_OVERHEAD_BYTES = 512;
let recalledBytes = 0;

/** Each column becomes one uncompressed data page, after a dictionary page where that pays. */
export function encodeGroup(
  schema: Schema,
  rows: RowGroup,
  recurring: RecurringColumns = {},
): EncodedGroup {
  out.length = 0;
  const metadata =
    rows.length === 0
      ? []
      : schema.map((field) => writeOrRecall(field, rows, recurring[field.name]));
  return { rowCount: rows.length, bytes: new Uint8Array(out.bytes()), metadata };
}

function writeOrRecall(field: Field, rows: RowGroup, key: string | undefined): ChunkSummary {
  if (typeof key !== "string") return writeChunk(field, rows);
  const known = recalled.get(`${field.name} ${key}`);
  if (known) {
    out.append(known.bytes);
    return known.summary;
  }
  const summary = writeChunk(field, rows);
  recalledBytes += summary.byteLength + RECALL_OVERHEAD_BYTES;
  if (recalledBytes > MAX_RECALLED_BYTES) {
    recalled.clear();
    recalledBytes = 0;
  }
  const bytes = new Uint8Array(out.bytes().subarray(-summary.byteLength));
  recalled.set(`${field.name} ${key}`, { bytes, summary });
  return summary;
}

function writeChunk(field: Field, rows: RowGroup): ChunkSummary {
  const startByte = out.length;
  const { numbers, texts } = valuesOf(field, rows);
  const encoder = loadColumn(numbers, rows.length);
  const levels = field.optional ? [withLength(encoder.dropNulls())] : [];
  const dictionary = encoder.buildDictionary();
  const values = dictionary ?? encoder.values();
  const { bytes, bounds } =
    field.type === "text" ? plainTexts(values, texts) : plainNumbers(field, values, encoder);

  const encoding = dictionary ? Encoding.plainDictionary : Encoding.plain;
  if (dictionary) {
    const valueCount = dictionary.length;
    writePage(out, { type: PageType.dictionary, encoding, valueCount, body: [bytes] });
  }
  const dictionaryBytes = out.length - startByte;
  const body = [...levels, ...(dictionary ? packedCodes(encoder, dictionary.length) : [bytes])];
  writePage(out, { type: PageType.data, encoding, valueCount: rows.length, body });

  const nullCount = rows.length - encoder.count;
  return { byteLength: out.length - startByte, dictionaryBytes, nullCount, bounds };
}

function packedCodes(encoder: ColumnEncoder, dictionarySize: number): Uint8Array[] {
  const bitWidth = Math.max(1, 32 - Math.clz32(dictionarySize - 1));
  return [Uint8Array.of(bitWidth), encoder.packCodes(bitWidth)];
}

function plainNumbers(field: Field, values: Float64Array, encoder: ColumnEncoder): PlainValues {
  const bounds = encoder.boundsOf(values);
  if (field.type !== "double" && !encoder.toIntegers(values)) {
    throw unwritable(field, "its values are not all whole numbers");
  }
  return { bytes: new Uint8Array(values.buffer, values.byteOffset, values.byteLength), bounds };
}

function plainTexts(codes: Float64Array, texts: readonly string[]): PlainValues {
  const values = Array.from(codes, (code) => texts[code]!);
  const bytes = Buffer.allocUnsafe(values.reduce((sum, text) => sum + 4 + 3 * text.length, 0));
  let end = 0;
  for (const text of values) {
    const byteLength = bytes.write(text, end + 4);
    end = bytes.writeUInt32LE(byteLength, end) + byteLength;
  }
  return { bytes: bytes.subarray(0, end), bounds: textBounds(values) };
}

function textBounds(texts: readonly string[]): Bounds | undefined {
  if (texts.length === 0) return undefined;
  return [
    texts.reduce((least, text) => (sortsBefore(text, least) ? text : least)),
    texts.reduce((greatest, text) => (sortsBefore(greatest, text) ? text : greatest)),
  ];
}

/** Parquet orders text by its UTF-8 bytes, as JavaScript does only below the surrogates. */
function sortsBefore(a: string, b: string): boolean {
  return /[\ud800-\uffff]/.test(a) ? Buffer.compare(Buffer.from(a), Buffer.from(b)) < 0 : a < b;
}

function withLength(bytes: Uint8Array): Uint8Array {
  const prefixed = Buffer.allocUnsafe(4 + bytes.length);
  prefixed.set(bytes, prefixed.writeUInt32LE(bytes.length));
  return prefixed;
}
