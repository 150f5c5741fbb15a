import { type ColumnEncoder, loadColumn } from "../../encoding/column-encoder.js";
import { unwritable, valuesOf } from "../../encoding/field-values.js";
import type {
  Bounds,
  ChunkSummary,
  EncodableRows,
  EncodedGroup,
  Field,
  RecurringColumns,
  Schema,
} from "../../encoding/part-format.js";
import { Encoding, PageType } from "../constants.js";
import { ChunkCache } from "./column-chunk-cache.js";
import { plainTexts } from "./plain-strings.js";
import { ThriftWriter } from "./thrift-writer.js";
import { type Page, writePages } from "./write-pages.js";

/** Values as a PLAIN page or a dictionary page holds them. */
interface PlainValues {
  readonly bytes: Uint8Array;
  readonly bounds: Bounds | undefined;
}

const out = new ThriftWriter();
const cache = new ChunkCache();

/** Each column becomes one data page, after a dictionary page where that pays. */
export function encodeGroup(
  schema: Schema,
  rows: EncodableRows,
  recurring: RecurringColumns = {},
): EncodedGroup {
  out.length = 0;
  const metadata =
    rows.length === 0 ? [] : schema.map((field) => writeCached(field, rows, recurring[field.name]));
  return { rowCount: rows.length, bytes: new Uint8Array(out.written()), metadata };
}

/** A constant column, such as a window's start, is cached by its value. 0 is not, as it may be -0. */
function writeCached(field: Field, rows: EncodableRows, givenKey: string | undefined) {
  const column = rows.columns[field.name];
  const contents =
    typeof column === "number" && column !== 0 ? `${rows.length} × ${column}` : givenKey;
  if (typeof contents !== "string") return writeChunk(field, rows);
  const key = `${field.name} ${field.type} ${field.optional} ${contents}`;
  const known = cache.get(key);
  if (known) {
    out.appendBytes(known.bytes);
    return known.summary;
  }
  const summary = writeChunk(field, rows);
  cache.set(key, {
    bytes: new Uint8Array(out.written().subarray(-summary.byteLength)),
    summary,
  });
  return summary;
}

function writeChunk(field: Field, rows: EncodableRows): ChunkSummary {
  const { numbers, texts } = valuesOf(field, rows);
  const encoder = loadColumn(numbers, rows.length, texts);
  const levels = field.optional ? [withLength(encoder.dropNulls())] : [];
  const takesDeltas =
    field.asDeltas && field.type !== "double" && !field.optional && numbers instanceof Float64Array;
  const dictionary = takesDeltas ? undefined : encoder.buildDictionary();
  const values = dictionary ?? encoder.values();
  const { bytes, bounds } =
    field.type === "text" ? plainTexts(values, texts) : plainNumbers(field, values, encoder);

  const data = { type: PageType.data, valueCount: rows.length };
  let pages: Page[] = [{ ...data, encoding: Encoding.plain, body: [...levels, bytes] }];
  if (dictionary) {
    const encoding = Encoding.plainDictionary;
    pages = [
      { type: PageType.dictionary, encoding, valueCount: dictionary.length, body: [bytes] },
      { ...data, encoding, body: [...levels, ...packedCodes(encoder, dictionary.length)] },
    ];
  } else if (takesDeltas && (bounds as readonly number[]).every(Number.isSafeInteger)) {
    pages = [{ ...data, encoding: Encoding.deltaBinaryPacked, body: [encoder.packDeltas()] }];
  }
  return { ...writePages(out, pages), nullCount: rows.length - encoder.count, bounds };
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

function withLength(bytes: Uint8Array): Uint8Array {
  const prefixed = Buffer.allocUnsafe(4 + bytes.length);
  prefixed.set(bytes, prefixed.writeUInt32LE(bytes.length));
  return prefixed;
}
