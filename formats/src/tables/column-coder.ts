import type { Column, ColumnBatch, TextColumn } from "@windrow/core/columns";
import type { Json } from "@windrow/core/json";
import { parseInstant } from "@windrow/core/time";
import type { PartRecord } from "./table.js";

export const TIME_COLUMNS = ["window_start", "window_end", "time"];
export const NUMBER_COLUMNS = ["x", "y", "min", "max", "variability", "count", "value"];

const DECIMAL = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;
const NULL_WORD = /^(?:|nan?|n\/a|null|none)$/i;
/** ISO 8601, with the ways that DuckDB, Polars and Spark shorten its offset. */
const ISO_TIME = /^(\d{4}-\d\d-\d\d(?:[T ][\d:.]+)?) ?(?:Z|UTC|([+-]\d\d):?(\d\d)?)?$/;

export function isDecimal(text: string): boolean {
  return DECIMAL.test(text);
}

/** Turns one column's values into numbers: themselves, times, or the codes of texts. */
export class ColumnCoder {
  /** The lake's names settle it. For any other column its first value does. */
  kind: "number" | "time" | "text" | undefined;
  private readonly texts: string[] = [];
  private readonly codes = new Map<string, number>();
  private readonly toTime = timeParser();

  constructor(private readonly name: string) {
    if (NUMBER_COLUMNS.includes(name)) this.kind = "number";
    if (name === "sensor") this.kind = "text";
  }

  /** NaN for a null. Throws if the value cannot be of the column's kind. */
  encode(value: Json | undefined): number {
    if (value === null || value === undefined) return Number.NaN;
    this.kind ??= this.kindOf(value);
    if (this.kind === "text") {
      return this.codeOf(typeof value === "string" ? value : JSON.stringify(value));
    }
    if (typeof value === "string" && NULL_WORD.test(value.trim())) return Number.NaN;
    const number = this.toNumber(value);
    if (Number.isFinite(number) || Object.is(value, Number.NaN)) return number;
    const shown = typeof value === "number" ? value : JSON.stringify(value);
    throw new Error(`${this.name} is ${shown}, which is not a ${this.kind}`);
  }

  /** The column that `encode`'s results stand for. The next batch's codes start afresh. */
  finish(numbers: Float64Array): Column {
    if (this.kind !== "text") return numbers;
    this.codes.clear();
    return toTextColumn(this.texts.splice(0), numbers);
  }

  private kindOf(value: Json) {
    const isNumber = typeof value === "number" || typeof value === "boolean";
    if (!TIME_COLUMNS.includes(this.name)) return isNumber ? "number" : "text";
    return isNumber || (typeof value === "string" && this.toTime(value) !== undefined)
      ? "time"
      : "text";
  }

  private toNumber(value: Json): number {
    if (typeof value === "object") return Number.NaN;
    if (typeof value !== "string" || isDecimal(value.trim())) return Number(value);
    return (this.kind === "time" ? this.toTime(value) : undefined) ?? Number.NaN;
  }

  private codeOf(text: string): number {
    let code = this.codes.get(text);
    if (code === undefined) {
      code = this.texts.push(text) - 1;
      this.codes.set(text, code);
    }
    return code;
  }
}

/** `codes` has NaN for a null. */
export function toTextColumn(texts: readonly string[], codes: Float64Array): TextColumn {
  const integers = new Int32Array(codes.length);
  for (let row = 0; row < codes.length; row++) integers[row] = codes[row]! >= 0 ? codes[row]! : -1;
  return { texts, codes: integers };
}

/** Turns the ISO 8601 times in the lake's time columns into epoch milliseconds. */
export class TimeConverter {
  private readonly parsers = TIME_COLUMNS.map((name) => ({ name, toTime: timeParser() }));

  /** In place. Text that is no time stays as it is. */
  inRecord(record: PartRecord): PartRecord {
    for (const { name, toTime } of this.parsers) {
      const value = record[name];
      if (typeof value === "string") record[name] = toTime(value) ?? value;
    }
    return record;
  }

  /** Undefined if some text is no time, since a column cannot hold both. */
  inBatch({ length, columns }: ColumnBatch): ColumnBatch | undefined {
    const converted = { ...columns };
    for (const { name, toTime } of this.parsers) {
      const column = columns[name];
      if (!column || column instanceof Float64Array) continue;
      const times = column.texts.map((text) => toTime(text));
      if (times.includes(undefined)) return undefined;
      const values = new Float64Array(length);
      for (let row = 0; row < length; row++) values[row] = times[column.codes[row]!] ?? Number.NaN;
      converted[name] = values;
    }
    return { length, columns: converted };
  }
}

/** Reads ISO 8601 as epoch milliseconds. It remembers the last time, which most rows repeat. */
function timeParser(): (text: string) => number | undefined {
  let lastText = "";
  let lastMs: number | undefined;
  return (text) => {
    if (text !== lastText) [lastText, lastMs] = [text, parseTime(text)];
    return lastMs;
  };
}

function parseTime(text: string): number | undefined {
  const [, local, hours, minutes = "00"] = ISO_TIME.exec(text.trim()) ?? [];
  try {
    return local ? parseInstant(hours ? `${local}${hours}:${minutes}` : local, "time") : undefined;
  } catch {
    return undefined;
  }
}
