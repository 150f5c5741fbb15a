import { DAY_MS, overlaps, type TimeRange } from "@windrow/core/time";
import {
  type AsyncBuffer,
  type DecodedArray,
  type FileMetaData,
  type ParquetParsers,
  parquetMetadataAsync,
  parquetScan,
  parquetSchema,
  type RowGroup,
  type SchemaElement,
} from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { type ByteRange, beginsIn, type InputFile, readBytes } from "../../files/input-file.js";
import { TIME_KEYS } from "../../tables/time-filter.js";
import { checkPages } from "./pages.js";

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
export class GeneralParquetReader {
  /** The column chunks of the group in hand, by their first byte. Their checksums hold. */
  private readonly chunks = new Map<number, Buffer<ArrayBuffer>>();

  constructor(
    private readonly file: InputFile,
    private readonly split: ByteRange = { startByte: 0, endByte: file.sizeBytes },
  ) {}

  /** The file's top-level columns. */
  async schema(): Promise<DecodedGroup["schema"]> {
    return schemaOf(await parquetMetadataAsync(this.buffer()));
  }

  /** As hyparquet gives them, but times are epoch milliseconds and floats are short decimals. */
  async *groups({
    columns,
    range,
  }: {
    columns?: readonly string[];
    range?: TimeRange;
  }): AsyncGenerator<DecodedGroup> {
    const parsers = TIME_PARSERS as ParquetParsers;
    const { metadata, readColumn } = await parquetScan({
      file: this.buffer(),
      compressors,
      parsers,
    });
    const schema = schemaOf(metadata);
    const names = [...schema.keys()].filter((name) => columns?.includes(name) ?? true);
    const timeKey = TIME_KEYS.find((key) => schema.has(key));
    let rowEnd = 0;
    for (const group of metadata.row_groups) {
      const rowStart = rowEnd;
      rowEnd += Number(group.num_rows);
      if (!beginsIn(this.split, startOf(group)) || (range && isOutside(range, group, timeKey))) {
        continue;
      }
      await this.loadChunks(group, names);
      const reads = names.map(async (column) => {
        const values = await readColumn({ column, rowStart, rowEnd });
        return [
          column,
          schema.get(column)!.type === "FLOAT" ? shortestFloats(values) : values,
        ] as const;
      });
      yield { length: rowEnd - rowStart, schema, columns: await Promise.all(reads) };
    }
  }

  /** hyparquet does not look at checksums, so it is given only chunks that have passed them. */
  private async loadChunks({ columns }: RowGroup, names: readonly string[]): Promise<void> {
    this.chunks.clear();
    for (const { meta_data: chunk } of columns) {
      if (!chunk || !names.includes(chunk.path_in_schema[0]!)) continue;
      const startByte = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
      const bytes = await readBytes(
        this.file,
        startByte,
        startByte + Number(chunk.total_compressed_size),
      );
      checkPages(bytes);
      this.chunks.set(startByte, bytes);
    }
  }

  private buffer(): AsyncBuffer {
    const { file, chunks } = this;
    return {
      byteLength: file.sizeBytes,
      async slice(start, end = file.sizeBytes) {
        const loaded = chunks.get(start);
        return (loaded?.length === end - start ? loaded : await readBytes(file, start, end)).buffer;
      },
    };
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

function schemaOf(metadata: FileMetaData): DecodedGroup["schema"] {
  return new Map(parquetSchema(metadata).children.map(({ element }) => [element.name, element]));
}

/** A null becomes NaN. A repeated field's lists stay as they are. */
function shortestFloats(values: DecodedArray): DecodedArray {
  if (Array.isArray(values) && values.some(Array.isArray)) return values;
  return Float64Array.from(values as ArrayLike<number | null>, (value) =>
    shortestFloat(value ?? Number.NaN),
  );
}

/** Beyond this, a float's own value is as short as any decimal. */
const MAX_FLOAT_SCALE = 1e12;

/** The decimal that a 32-bit float stands for: 12.3, and not 12.300000190734863. */
function shortestFloat(float: number): number {
  for (let scale = 1; scale <= MAX_FLOAT_SCALE; scale *= 10) {
    const decimal = Math.round(float * scale) / scale;
    if (Math.fround(decimal) === float) return decimal;
  }
  return float;
}
