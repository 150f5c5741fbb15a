import type { TimeRange } from "@windrow/core/time";
import { type InputFile, readBytes } from "../../files/input-file.js";
import { TIME_KEYS } from "../../tables/time-filter.js";
import { Codec, MAGIC, OWN_WRITERS, PhysicalType } from "../constants.js";
import { ThriftReader } from "./thrift-reader.js";

/** Where things are in a file of our own writing. */
export interface Footer {
  /** By name, whether a column is a timestamp. */
  readonly columns: ReadonlyMap<string, boolean>;
  readonly groups: readonly GroupLayout[];
}

export interface GroupLayout {
  readonly rowCount: number;
  readonly startByte: number;
  readonly chunks: readonly ChunkLayout[];
  /** Covers the rows' times, if the statistics give them. */
  readonly times: TimeRange | undefined;
}

export interface ChunkLayout {
  readonly name: string;
  readonly physicalType: number;
  readonly isOptional: boolean;
  readonly startByte: number;
  readonly byteLength: number;
  /** Undefined if its pages are not compressed. */
  readonly inflatedBytes: number | undefined;
  readonly nullCount: number;
}

// The structs of parquet.thrift, each with the fields that we use under their ids.
type FileMetaData = { 2: SchemaElement[]; 3: number; 4: RowGroup[]; 6?: Buffer };
type SchemaElement = { 1: number; 3: number; 4: Buffer; 10?: LogicalType };
type LogicalType = { 8?: unknown };
type RowGroup = { 1: ColumnChunk[]; 3: number };
type ColumnChunk = { 2: number; 3: ColumnMetaData };
type ColumnMetaData = { 4: number; 6: number; 7: number; 12: Statistics };
type Statistics = { 3: number; 5?: Buffer; 6?: Buffer };

type ColumnLayout = Pick<ChunkLayout, "name" | "physicalType" | "isOptional">;

const TAIL_BYTES = 8;
const OPTIONAL = 1;

/** Undefined for a Parquet file that another program wrote. */
export async function readFooter(file: InputFile): Promise<Footer | undefined> {
  const endByte = Math.max(0, file.sizeBytes - TAIL_BYTES);
  const tail = await readBytes(file, endByte, file.sizeBytes);
  const startByte = tail.subarray(4).toString() === MAGIC ? endByte - tail.readUInt32LE() : -1;
  if (startByte < MAGIC.length) throw new Error("it has no Parquet footer, and may be cut short");
  const bytes = await readBytes(file, startByte, endByte);
  if (!OWN_WRITERS.some((writer) => bytes.includes(writer))) return undefined;

  const metadata = new ThriftReader(bytes).readStruct<FileMetaData>();
  const { 2: elements, 3: rowCount, 4: rowGroups, 6: createdBy } = metadata;
  if (!OWN_WRITERS.includes(String(createdBy))) return undefined;
  const columns = elements.slice(1).map(toColumn);
  const groups = rowGroups.map((group) => toGroup(group, columns));
  const isWhole =
    groups.reduce((sum, group) => sum + group.rowCount, 0) === rowCount &&
    endOfChunks(groups) === startByte;
  if (!isWhole) throw new Error("its footer does not match its contents");
  const types = elements
    .slice(1)
    .map(({ 4: name, 10: type }) => [name.toString(), type?.[8] !== undefined] as const);
  return { columns: new Map(types), groups };
}

function toColumn({ 1: physicalType, 3: repetition, 4: name }: SchemaElement): ColumnLayout {
  return { name: name.toString(), physicalType, isOptional: repetition === OPTIONAL };
}

function toGroup({ 1: columnChunks, 3: rowCount }: RowGroup, columns: ColumnLayout[]): GroupLayout {
  const chunks = columns.map(({ name, physicalType, isOptional }, index) => {
    const { 2: startByte, 3: metadata } = columnChunks[index]!;
    const { 4: codec, 6: uncompressedBytes, 7: byteLength, 12: statistics } = metadata;
    const inflatedBytes = codec === Codec.snappy ? uncompressedBytes : undefined;
    return {
      name,
      physicalType,
      isOptional,
      startByte,
      byteLength,
      inflatedBytes,
      nullCount: statistics[3],
    };
  });
  const timeIndex = TIME_KEYS.map((key) => columns.findIndex(({ name }) => name === key)).find(
    (index) => index >= 0,
  );
  const hasTimes =
    timeIndex !== undefined && columns[timeIndex]!.physicalType === PhysicalType.int64;
  const times = hasTimes ? toTimes(columnChunks[timeIndex]![3][12]) : undefined;
  return { rowCount, startByte: chunks[0]!.startByte, chunks, times };
}

function toTimes({ 5: max, 6: min }: Statistics): TimeRange | undefined {
  if (!min || !max) return undefined;
  return { fromMs: Number(min.readBigInt64LE()), toMs: Number(max.readBigInt64LE()) + 1 };
}

/** NaN unless each chunk starts where the one before it ends. */
function endOfChunks(groups: readonly GroupLayout[]): number {
  return groups
    .flatMap(({ chunks }) => chunks)
    .reduce(
      (end, { startByte, byteLength }) => (startByte === end ? end + byteLength : Number.NaN),
      MAGIC.length,
    );
}

/** How many rows a file of our own writing has, and their latest time. */
export async function outlineParquet(
  file: InputFile,
): Promise<{ lastMs: number; rowCount: number }> {
  const footer = await readFooter(file);
  if (!footer) throw new Error("another program wrote it");
  return {
    lastMs: footer.groups.reduce((last, { times }) => Math.max(last, times!.toMs - 1), -Infinity),
    rowCount: footer.groups.reduce((sum, { rowCount }) => sum + rowCount, 0),
  };
}
