import type { EncodedGroup, Field, Schema } from "../parts/part-format.js";
import type { ChunkSummary } from "./encode-group.js";
import { Encoding, MAGIC, WRITER } from "./format.js";
import {
  ParquetEnvelopeWriter,
  ParquetSchema,
  type SchemaField,
  type ThriftStruct,
  thrift,
} from "./parquetjs-lite.js";
import { ThriftWriter } from "./thrift-writer.js";

/**
 * A timestamp is marked by its logical type alone. Given the older `TIMESTAMP_MILLIS` as well,
 * parquetjs-lite's reader throws on the column's statistics and cannot open the file.
 */
const LIBRARY_TYPES = { timestamp: "INT64", integer: "INT64", double: "DOUBLE", text: "UTF8" };

const UTC_MILLISECONDS = new thrift.LogicalType({
  TIMESTAMP: new thrift.TimestampType({
    isAdjustedToUTC: true,
    unit: new thrift.TimeUnit({ MILLIS: new thrift.MilliSeconds() }),
  }),
});

/** Without it, readers do not trust `min_value` and `max_value`. */
const NATURAL_ORDER = new thrift.ColumnOrder({ TYPE_ORDER: new thrift.TypeDefinedOrder() });

/** Puts encoded row groups between Parquet's header and footer. */
export async function* assembleFile(
  schema: Schema,
  groups: Iterable<EncodedGroup> | AsyncIterable<EncodedGroup>,
): AsyncGenerator<Uint8Array> {
  const parquetSchema = new ParquetSchema(Object.fromEntries(schema.map(toDefinition)));
  const fields = schema.map(({ name }) => parquetSchema.fieldList.find((it) => it.name === name)!);
  const passOn = (bytes: Uint8Array) => bytes;
  const envelope = new ParquetEnvelopeWriter(parquetSchema, passOn, () => {}, 0, {});
  const rowGroups: ThriftStruct[] = [];
  let rowCount = 0;

  yield envelope.writeHeader();
  for await (const group of groups) {
    if (group.rowCount === 0) continue;
    rowGroups.push(describeGroup(fields, group, envelope.offset));
    rowCount += group.rowCount;
    yield envelope.writeSection(group.bytes);
  }
  const root = new thrift.SchemaElement({ name: "root", num_children: fields.length });
  const metadata = new thrift.FileMetaData({
    version: 1,
    schema: [root, ...fields.map((field, index) => describeField(field, schema[index]!))],
    num_rows: rowCount,
    row_groups: rowGroups,
    created_by: WRITER,
    column_orders: fields.map(() => NATURAL_ORDER),
  });
  yield envelope.writeSection(encodeFooter(metadata));
}

function toDefinition({ name, type, optional }: Field) {
  return [name, { type: LIBRARY_TYPES[type], optional }] as const;
}

function describeField(field: SchemaField, { type }: Field): ThriftStruct {
  return new thrift.SchemaElement({
    name: field.name,
    type: thrift.Type[field.primitiveType],
    repetition_type: thrift.FieldRepetitionType[field.repetitionType],
    converted_type: field.originalType && thrift.ConvertedType[field.originalType],
    logicalType: type === "timestamp" ? UTC_MILLISECONDS : undefined,
  });
}

function describeGroup(fields: readonly SchemaField[], group: EncodedGroup, startByte: number) {
  let endByte = startByte;
  const columns = (group.metadata as ChunkSummary[]).map((chunk, index) => {
    const chunkStart = endByte;
    endByte += chunk.byteLength;
    const meta_data = describeChunk(fields[index]!, chunk, group.rowCount, chunkStart);
    return new thrift.ColumnChunk({ file_offset: chunkStart, meta_data });
  });
  const total_byte_size = endByte - startByte;
  return new thrift.RowGroup({ columns, total_byte_size, num_rows: group.rowCount });
}

function describeChunk(field: SchemaField, chunk: ChunkSummary, rowCount: number, start: number) {
  const hasDictionary = chunk.dictionaryBytes > 0;
  const [min, max] = chunk.bounds ?? [];
  return new thrift.ColumnMetaData({
    type: thrift.Type[field.primitiveType],
    encodings: [hasDictionary ? Encoding.plainDictionary : Encoding.plain, Encoding.rle],
    path_in_schema: field.path,
    codec: thrift.CompressionCodec.UNCOMPRESSED,
    num_values: rowCount,
    total_uncompressed_size: chunk.byteLength,
    total_compressed_size: chunk.byteLength,
    data_page_offset: start + chunk.dictionaryBytes,
    dictionary_page_offset: hasDictionary ? start : undefined,
    statistics: new thrift.Statistics({
      null_count: chunk.nullCount,
      // The format asks for a bound of zero to cover both zeros.
      min_value: encodeBound(field, min === 0 ? -0 : min),
      max_value: encodeBound(field, max === 0 ? 0 : max),
    }),
  });
}

function encodeBound(field: SchemaField, bound: number | string | undefined) {
  if (bound === undefined) return undefined;
  if (typeof bound === "string") return Buffer.from(bound);
  const bytes = Buffer.allocUnsafe(8);
  if (field.primitiveType === "DOUBLE") bytes.writeDoubleLE(bound);
  else bytes.writeBigInt64LE(BigInt(bound));
  return bytes;
}

function encodeFooter(metadata: ThriftStruct): Uint8Array {
  const out = new ThriftWriter();
  metadata.write(out);
  const tail = Buffer.alloc(8);
  tail.write(MAGIC, tail.writeUInt32LE(out.length));
  out.append(tail);
  return out.bytes();
}
