import type { Json } from "@windrow/core/json";
import { printable } from "../inference/sample.js";
import { type ColumnRef, columnsInUse } from "../records/layout.js";
import { cellOf, checkWidth, fingerprintOf, isBlank, isComment } from "../syntax/delimited.js";
import { isRemark, parseJobOutput } from "../syntax/job-output.js";
import { isObject, parseJson } from "../syntax/json.js";
import { splitPairs } from "../syntax/key-value.js";
import { decode, type RawText } from "../text/lines.js";
import { isMissingWord, parseNumber } from "../values/numbers.js";
import { type TimeReader, timeReader } from "../values/times.js";
import type { PartRecord } from "./table.js";
import type { TableField } from "./table-fields.js";
import { splitCells, type TableLayout } from "./table-layout.js";

export const TOTAL_LABEL = /^(?:grand |sub)?totals?:?$/i;
const PLAIN_DECIMAL = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;

export function isPlainDecimal(text: string): boolean {
  return PLAIN_DECIMAL.test(text);
}

/** The general parser of a table's records. It throws the reason if one cannot be read. */
export class RowParser {
  readonly readTime: TimeReader;
  private readonly fewestCells: number;
  private lastTime = { text: "", ms: Number.NaN };

  constructor(readonly layout: TableLayout) {
    const { columns, names } = layout;
    this.readTime = timeReader(layout.time, undefined);
    const needed =
      columns.value.length > 0
        ? columnsInUse(columns).map(({ index }) => index)
        : [names.findLastIndex(Boolean)];
    this.fewestCells =
      layout.syntax === "delimited" && layout.separator === " "
        ? layout.width
        : 1 + Math.max(...needed);
  }

  /** Undefined for a record that is no row, such as a comment or the header again. */
  parse(raw: RawText): PartRecord | undefined {
    const { layout } = this;
    if (layout.syntax === "delimited" || layout.syntax === "split") {
      const cells = this.cellsOf(raw);
      if (cells && TOTAL_LABEL.test(cells[0]!))
        throw refusal(raw, "looks like a spreadsheet's total, not a row");
      return (
        cells &&
        this.addFields(
          {},
          layout.fields.filter(({ isAlias }) => isAlias || layout.hasHeader),
          ({ index }) => cells[index],
        )
      );
    }
    if (
      isBlank(raw) ||
      (layout.syntax === "job-output" ? isRemark(raw) : isComment(raw.trimStart()))
    )
      return undefined;
    if (layout.syntax === "job-output") {
      const row = parseJobOutput(raw, layout.keys);
      if (typeof row === "string") throw refusal(raw, row);
      return row;
    }
    return layout.syntax === "json" ? this.parseObject(raw) : this.parsePairs(raw);
  }

  /** The cells of a delimited record, as text. Undefined if it is no row. */
  cellsOf(raw: RawText): string[] | undefined {
    const layout = this.layout as Extract<TableLayout, { width: number }>;
    const isTimed = layout.columns.time.length > 0;
    const fields = splitCells(raw, layout);
    if (isComment(raw) && (isTimed || !fields || fields.length < this.fewestCells))
      return undefined;
    if (!fields) throw new Error("a quote is never closed");
    const cells = fields.map(cellOf);
    if (cells.every((cell) => cell === "" || cell === "\x1a")) return undefined;
    if (layout.hasHeader && !/^\d/.test(raw) && this.isHeading(raw, cells)) return undefined;
    const fault = checkWidth(fields, layout.width, this.fewestCells);
    if (fault) throw new Error(fault);
    return cells;
  }

  /** A cell as its field's type reads it, or undefined for a null. What does not fit stays as it is. */
  valueOf({ type, sources }: TableField, cell: Json | undefined): Json | undefined {
    if (cell === "" || cell === null || cell === undefined) return undefined;
    if (typeof cell === "object" || type === "text") return cell;
    const text = String(cell).trim();
    if (type === "any") return isPlainDecimal(text) ? Number(text) : cell;
    if (type === "time" && text !== this.lastTime.text)
      this.lastTime = { text, ms: this.readTime(text) };
    const number = type === "time" ? this.lastTime.ms : parseNumber(text, sources[0]!.decimalMark);
    if (!Number.isNaN(number)) return number;
    return isMissingWord(text) ? undefined : cell;
  }

  private isHeading(raw: RawText, cells: readonly string[]): boolean {
    const { layout } = this;
    if (layout.syntax === "delimited" && layout.headings.length > 0)
      return layout.headings.includes(fingerprintOf(raw));
    return layout.names.every(
      (name, index) => name.toLowerCase() === (cells[index] ?? "").toLowerCase(),
    );
  }

  /** JSON has types of its own, so only times and aliases are converted. */
  private parseObject(raw: RawText): PartRecord {
    const record = parseJson(raw);
    if (!isObject(record)) throw refusal(raw, "is not a JSON object");
    // Spark writes the pair `((x, y), variability)` as `{"word":{"_1":x,"_2":y},"var":…}`.
    if (isObject(record.word) && "var" in record)
      return { x: record.word._1, y: record.word._2, variability: record.var };
    const converted = this.layout.fields.filter(({ type, isAlias }) => isAlias || type === "time");
    return this.addFields(record, converted, ({ name }) => valueAt(record, name));
  }

  private parsePairs(raw: RawText): PartRecord {
    const cells = splitPairs(decode(raw))?.cells;
    if (!cells) throw refusal(raw, "has no key=value fields");
    const { fields, names } = this.layout;
    const others = [...cells.keys()].filter((name) => !names.includes(name));
    const unsampled = others.map(
      (name) => ({ name, type: "any", sources: [{ name, index: 0 }] }) as const,
    );
    return this.addFields({}, [...fields, ...unsampled], ({ name }) => cells.get(name));
  }

  private addFields(
    record: PartRecord,
    fields: readonly TableField[],
    cellAt: (column: ColumnRef) => Json | undefined,
  ): PartRecord {
    for (const field of fields) {
      const { sources } = field;
      const cell =
        sources.length === 1 ? cellAt(sources[0]!) : sources.map(cellAt).join(" ").trim();
      const value = this.valueOf(field, cell);
      if (value !== undefined) record[field.name] = value;
    }
    return record;
  }
}

function valueAt(record: PartRecord, path: string): Json | undefined {
  if (Object.hasOwn(record, path)) return record[path];
  return path.split(".").reduce<Json | undefined>((value, key) => Object(value)[key], record);
}

function refusal(raw: RawText, reason: string): Error {
  return new Error(`"${printable(decode(raw).trim())}" ${reason}`);
}
