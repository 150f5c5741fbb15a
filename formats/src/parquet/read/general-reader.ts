import type { Column, ColumnBatch } from "@windrow/core/columns";
import { messageOf, WindrowError } from "@windrow/core/errors";
import type { Json } from "@windrow/core/json";
import { DAY_MS, overlaps, type TimeRange } from "@windrow/core/time";
import {
  type AsyncBuffer,
  type DecodedArray,
  type ParquetParsers,
  parquetScan,
  parquetSchema,
  type RowGroup,
  type SchemaElement,
} from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { type ByteRange, beginsIn, type InputFile, readBytes } from "../../files/input-file.js";
import { ColumnCoder, TimeConverter } from "../../tables/column-coder.js";
import type { PartRecord, ReadOptions, TableReader } from "../../tables/table.js";
import { TIME_KEYS } from "../../tables/time-filter.js";
import { RECORDS_PER_BATCH } from "../../tables/to-records.js";

export interface DecodedGroup {
  readonly length: number;
  /** The file's top-level columns. */
  readonly schema: ReadonlyMap<string, SchemaElement>;
  readonly columns: readonly (readonly [name: string, values: DecodedArray])[];
}

const TIME_PARSERS: Partial<ParquetParsers> = {
  timestampFromMilliseconds: (millis) => toMilliseconds(millis, 1n),
  timestampFromMicroseconds: (micros) => toMilliseconds(micros, 1000n),
  timestampFromNanoseconds: (nanos) => toMilliseconds(nanos, 1_000_000n),
  dateFromDays: (days) => days * DAY_MS,
};

/** Reads any program's Parquet, through hyparquet. */
export class GeneralParquetReader implements TableReader {
  constructor(
    private readonly file: InputFile,
    private readonly share: ByteRange,
  ) {}

  async *columns(options: ReadOptions): AsyncGenerator<ColumnBatch> {
    const coders = new Map<string, ColumnCoder>();
    for await (const { length, columns } of this.groups(options)) {
      const converted = columns.map(([name, values]) => {
        if (!coders.has(name)) coders.set(name, new ColumnCoder(name));
        return [name, this.toColumn(values, coders.get(name)!)];
      });
      yield { length, columns: Object.fromEntries(converted) };
    }
  }

  async *records(options: ReadOptions): AsyncGenerator<PartRecord[]> {
    const times = new TimeConverter();
    for await (const { length, columns } of this.groups(options)) {
      for (let first = 0; first < length; first += RECORDS_PER_BATCH) {
        const count = Math.min(RECORDS_PER_BATCH, length - first);
        yield Array.from({ length: count }, (_, row) =>
          times.inRecord(toRecord(columns, first + row)),
        );
      }
    }
  }

  /** Values as hyparquet gives them, except that times are epoch milliseconds. */
  async *groups({ columns, range }: ReadOptions): AsyncGenerator<DecodedGroup> {
    const parsers = TIME_PARSERS as ParquetParsers;
    const { metadata, readColumn } = await parquetScan({
      file: this.buffer(),
      compressors,
      parsers,
    });
    const { children } = parquetSchema(metadata);
    const schema = new Map(children.map(({ element }) => [element.name, element]));
    const names = [...schema.keys()].filter((name) => columns?.includes(name) ?? true);
    const timeKey = TIME_KEYS.find((key) => schema.has(key));
    let rowEnd = 0;
    for (const group of metadata.row_groups) {
      const rowStart = rowEnd;
      rowEnd += Number(group.num_rows);
      if (!beginsIn(this.share, startOf(group)) || (range && isOutside(range, group, timeKey))) {
        continue;
      }
      const reads = names.map(
        async (column) => [column, await readColumn({ column, rowStart, rowEnd })] as const,
      );
      yield { length: rowEnd - rowStart, schema, columns: await Promise.all(reads) };
    }
  }

  private buffer(): AsyncBuffer {
    const { file } = this;
    return {
      byteLength: file.sizeBytes,
      slice: async (start, end = file.sizeBytes) => (await readBytes(file, start, end)).buffer,
    };
  }

  private toColumn(values: DecodedArray, coder: ColumnCoder): Column {
    const numbers = new Float64Array(values.length);
    try {
      for (let row = 0; row < values.length; row++)
        numbers[row] = coder.encode(toJson(values[row]));
    } catch (cause) {
      const { location } = this.file;
      throw new WindrowError(`In ${location}, ${messageOf(cause)}; mend the file or leave it out.`);
    }
    return coder.finish(numbers);
  }
}

function startOf({ columns }: RowGroup): number {
  return Number(columns[0]?.meta_data?.data_page_offset ?? 0);
}

function isOutside(range: TimeRange, { columns }: RowGroup, timeKey: string | undefined): boolean {
  const chunk = columns.find(({ meta_data }) => meta_data?.path_in_schema.join() === timeKey);
  const { min_value: min, max_value: max } = chunk?.meta_data?.statistics ?? {};
  if (typeof min !== "number" || typeof max !== "number") return false;
  return !overlaps(range, { fromMs: min, toMs: max + 1 });
}

/** Rounds down, before 1970 too. */
function toMilliseconds(ticks: bigint, ticksPerMs: bigint): number {
  return Number(ticks / ticksPerMs) - (ticks % ticksPerMs < 0n ? 1 : 0);
}

function toRecord(columns: DecodedGroup["columns"], row: number): PartRecord {
  const record: PartRecord = {};
  for (const [name, values] of columns) {
    const value = toJson(values[row]);
    if (value !== null && !Number.isNaN(value)) record[name] = value;
  }
  return record;
}

/** An integer too large for a double, such as an id or a time in nanoseconds, becomes text. */
function toJson(value: unknown): Json {
  if (value === undefined || value === null) return null;
  if (typeof value === "bigint") {
    return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  }
  if (typeof value !== "object") return value as Json;
  if (Symbol.iterator in value) return Array.from(value as Iterable<unknown>, toJson);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, toJson(item)]));
}
