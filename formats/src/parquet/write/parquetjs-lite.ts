import { createRequire } from "node:module";
import type { ThriftProtocol } from "./thrift-writer.js";

// The library has no types, so this file describes the part of it that we use.

export interface ThriftStruct {
  write(protocol: ThriftProtocol): void;
}

export interface SchemaField {
  readonly name: string;
  readonly primitiveType: string;
  readonly originalType?: string;
  readonly repetitionType: string;
}

interface ParquetSchema {
  readonly fieldList: readonly SchemaField[];
}

interface ParquetEnvelopeWriter {
  /** How many bytes have been written. */
  readonly offset: number;
  writeHeader(): Uint8Array;
  writeSection(bytes: Uint8Array): Uint8Array;
}

interface Library {
  ParquetSchema: new (
    fields: Record<string, { type: string; optional?: boolean }>,
  ) => ParquetSchema;
  ParquetEnvelopeWriter: new (
    schema: ParquetSchema,
    write: (bytes: Uint8Array) => Uint8Array,
    close: () => void,
    offset: number,
    options: object,
  ) => ParquetEnvelopeWriter;
}

type StructName =
  | "ColumnOrder"
  | "FileMetaData"
  | "LogicalType"
  | "MilliSeconds"
  | "RowGroup"
  | "SchemaElement"
  | "TimestampType"
  | "TimeUnit"
  | "TypeDefinedOrder";
type EnumName = "ConvertedType" | "FieldRepetitionType" | "Type";
type ThriftTypes = Record<StructName, new (fields?: object) => ThriftStruct> &
  Record<EnumName, Readonly<Record<string, number>>>;

// `import` would first scan the library's source for its exports.
const require = createRequire(import.meta.url);

export const { ParquetSchema, ParquetEnvelopeWriter }: Library = require("parquetjs-lite");
export const thrift: ThriftTypes = require("parquetjs-lite/gen-nodejs/parquet_types.js");
