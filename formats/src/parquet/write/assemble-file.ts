import type { EncodedGroup, Field, Schema } from "../../encoding/part-format.js";
import { MAGIC, WRITER } from "../constants.js";
import { type ChunkColumn, ColumnChunk } from "./column-chunk-metadata.js";
import {
  ParquetEnvelopeWriter,
  ParquetSchema,
  type SchemaField,
  type ThriftStruct,
  thrift,
} from "./parquetjs-lite.js";
import { ThriftProtocol } from "./thrift-writer.js";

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
  const columns = fields.map(toColumn);
  const passOn = (bytes: Uint8Array) => bytes;
  const envelope = new ParquetEnvelopeWriter(parquetSchema, passOn, () => {}, 0, {});
  const rowGroups: ThriftStruct[] = [];
  let rowCount = 0;

  yield envelope.writeHeader();
  for await (const group of groups) {
    if (group.rowCount === 0) continue;
    rowGroups.push(describeGroup(columns, group, envelope.offset));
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

function describeGroup(columns: readonly ChunkColumn[], group: EncodedGroup, startByte: number) {
  let endByte = startByte;
  const chunks = group.metadata!.map((summary, index) => {
    const chunk = new ColumnChunk(columns[index]!, summary, group.rowCount, endByte);
    endByte += summary.byteLength;
    return chunk;
  });
  const total_byte_size = endByte - startByte;
  return new thrift.RowGroup({ columns: chunks, total_byte_size, num_rows: group.rowCount });
}

function toColumn({ name, primitiveType }: SchemaField): ChunkColumn {
  return { name: Buffer.from(name), physicalType: thrift.Type[primitiveType]! };
}

function encodeFooter(metadata: ThriftStruct): Uint8Array {
  const out = new ThriftProtocol();
  metadata.write(out);
  const tail = Buffer.alloc(8);
  tail.write(MAGIC, tail.writeUInt32LE(out.length));
  out.appendBytes(tail);
  return out.written();
}
