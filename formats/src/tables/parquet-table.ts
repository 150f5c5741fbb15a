import type { Column, ColumnBatch } from "@windrow/core/columns";
import { messageOf, WindrowError } from "@windrow/core/errors";
import type { Json } from "@windrow/core/json";
import type { DecodedArray } from "hyparquet";
import type { ByteRange, InputFile } from "../files/input-file.js";
import type { Sample } from "../inference/sample.js";
import { type DecodedGroup, GeneralParquetReader } from "../parquet/read/general-reader.js";
import { cellAt, columnOf, holdsTimes, sampleParquet } from "../parquet/read/leaf-columns.js";
import { ColumnCoder } from "./column-table.js";
import { RowParser } from "./row-parser.js";
import { needsInference, type PartRecord, type ReadOptions, type TableReader } from "./table.js";
import {
  checkTimes,
  mapPlainTable,
  mapTimedTable,
  type TableField,
  type TableMapping,
} from "./table-fields.js";
import { RECORDS_PER_BATCH } from "./to-records.js";
/** Reads any program's Parquet as a table, with the times and aliases that a stream would find. */
export class ParquetTable implements TableReader {
  private readonly reader: GeneralParquetReader;

  constructor(
    private readonly file: InputFile,
    split: ByteRange | undefined,
  ) {
    this.reader = new GeneralParquetReader(file, split);
  }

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
    for await (const { length, columns } of this.groups(options)) {
      for (let first = 0; first < length; first += RECORDS_PER_BATCH) {
        const count = Math.min(RECORDS_PER_BATCH, length - first);
        yield Array.from({ length: count }, (_, row) => toRecord(columns, first + row));
      }
    }
  }

  private async *groups(options: ReadOptions): AsyncGenerator<DecodedGroup> {
    const schema = await this.reader.schema();
    const types = new Map(Array.from(schema, ([name, element]) => [name, holdsTimes(element)]));
    const first =
      needsInference(types, options) &&
      (await sampleParquet(new GeneralParquetReader(this.file), this.file.location));
    if (!first) return yield* this.reader.groups(options);

    const parser = new RowParser({ ...mappingOf(first.sample, options), syntax: "json" });
    const derived = parser.layout.fields.filter(
      ({ name, type, isAlias }) => isAlias || (type === "time" && !types.get(name)),
    );
    const leavesOf = ({ sources }: TableField) => sources.map(({ index }) => first.leaves[index]!);
    const columns = options.columns && [
      ...options.columns,
      ...derived.flatMap(leavesOf).map(({ column }) => column),
    ];
    for await (const group of this.reader.groups({ columns })) {
      const converted = derived.map((field) => {
        const cells = leavesOf(field).map((leaf) => columnOf(group, leaf, 0, group.length));
        const valueAt = (_: unknown, row: number) =>
          parser.valueOf(
            field,
            cells
              .map((column) => cellAt(column, row))
              .join(" ")
              .trim(),
          );
        return [field.name, Array.from({ length: group.length }, valueAt)] as const;
      });
      const all = [...new Map([...group.columns, ...converted])];
      yield { ...group, columns: all.filter(([name]) => options.columns?.includes(name) ?? true) };
    }
  }

  private toColumn(values: DecodedArray, coder: ColumnCoder): Column {
    const numbers = new Float64Array(values.length);
    try {
      for (let row = 0; row < values.length; row++)
        numbers[row] = coder.encode(toJson(values[row]));
    } catch (cause) {
      throw new WindrowError(
        `In ${this.file.location}, ${messageOf(cause)}; mend the file or leave it out.`,
      );
    }
    return coder.finish(numbers);
  }
}

function mappingOf(sample: Sample, options: ReadOptions): TableMapping {
  try {
    return mapTimedTable(sample, options, false);
  } catch (error) {
    if (!(error instanceof WindrowError)) throw error;
    const mapping = mapPlainTable(sample, false);
    checkTimes(mapping, options, sample.origin);
    return mapping;
  }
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
