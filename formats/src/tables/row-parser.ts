import type { Json } from "@windrow/core/json";
import { isDate, isDatum, printable } from "../inference/sample.js";
import { type ColumnRef, columnsInUse, type Delimited } from "../records/layout.js";
import { cellOf, checkWidth, fingerprintOf, isBlank, isComment } from "../syntax/delimited.js";
import { isObject, parseJson } from "../syntax/json.js";
import { splitPairs } from "../syntax/key-value.js";
import { isRemark, parseJobOutput, THOUSANDS_COMMA } from "../syntax/mrjob-pairs.js";
import { decode, type RawText } from "../text/lines.js";
import { isMissingWord, isPlainDecimal, parseNumber } from "../values/numbers.js";
import { type TimeReader, timeReader } from "../values/times.js";
import { splitCells } from "./plain-delimited.js";
import { type PartRecord, TIME_COLUMNS } from "./table.js";
import type { TableField } from "./table-fields.js";
import type { TableLayout } from "./table-layout.js";

export const TOTAL_LABEL = /^(?:grand |sub)?totals?:?$/i;
/** With a decimal comma or a typographic minus. Digits in groups may be a code, so they stay text. */
const LOCAL_DECIMAL = /^[+−-]?\d+(?:[.,]\d+)?$/;

/** The general parser of a table's records. It throws the reason if one cannot be read. */
export class RowParser {
  readonly readTime: TimeReader;
  /** The fields that `parse` makes. JSON has types of its own, so its others stay as they are. */
  readonly converted: readonly TableField[];
  private readonly fewestCells: number;
  private lastTime = { text: "", ms: Number.NaN };

  constructor(readonly layout: TableLayout) {
    const { columns, names } = layout;
    this.readTime = timeReader(layout.time, undefined);
    const isKept = (type: string) => ("hasHeader" in layout ? layout.hasHeader : type === "time");
    this.converted = layout.fields.filter(({ type, isAlias }) => isAlias || isKept(type));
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
      if (!cells) return undefined;
      if (TOTAL_LABEL.test(cells[0]!))
        throw refusal(raw, "looks like a spreadsheet's total, not a row");
      return this.addFields({}, this.converted, ({ index }) => cells[index]);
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

    const fields = splitCells(raw, layout);
    if (isComment(raw) && !this.isRow(raw, fields?.map(cellOf) ?? [])) return undefined;
    if (!fields) throw new Error("a quote is never closed");
    // Spaces within quotes are part of the text.
    const hasQuotes = raw.includes('"');
    const cells = fields.map((field) =>
      hasQuotes && raw.includes(`"${field}"`) ? decode(field) : cellOf(field),
    );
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
    const { decimalMark } = sources[0]!;
    const { separator = "," } = this.layout as Partial<Delimited>;
    // Nothing shows whether 1,200 is a fraction or over a thousand.
    if (THOUSANDS_COMMA.test(text) && !decimalMark && separator !== ";") return cell;
    if (type === "any")
      return isPlainDecimal(text) || LOCAL_DECIMAL.test(text) ? parseNumber(text) : cell;
    if (type === "time" && text !== this.lastTime.text)
      this.lastTime = { text, ms: this.readTime(text) };
    const number = type === "time" ? this.lastTime.ms : parseNumber(text, decimalMark);
    if (!Number.isNaN(number)) return number;
    return isMissingWord(text) ? undefined : cell;
  }

  /** Whether a line that begins as a comment does is a row all the same, as `#1001,5` is. */
  private isRow(raw: RawText, cells: readonly string[]): boolean {
    const { columns, hasRemarks } = this.layout as Extract<TableLayout, { width: number }>;
    if (cells.length < this.fewestCells || (hasRemarks && isRemark(raw))) return false;
    return columns.time.every(({ index }) => isDatum(cells[index] ?? ""));
  }

  private isHeading(raw: RawText, cells: readonly string[]): boolean {
    const { layout } = this;
    if (layout.syntax === "delimited" && layout.headings.length > 0)
      return layout.headings.includes(fingerprintOf(raw));
    return layout.names.every(
      (name, index) => name.toLowerCase() === (cells[index] ?? "").toLowerCase(),
    );
  }

  private parseObject(raw: RawText): PartRecord {
    const record = parseJson(raw);
    if (!isObject(record)) throw refusal(raw, "is not a JSON object");
    // Spark writes the pair `((x, y), variability)` as `{"word":{"_1":x,"_2":y},"var":…}`.
    if (isObject(record.word) && "var" in record)
      return { x: record.word._1, y: record.word._2, variability: record.var };
    const row = this.addFields(record, this.converted, ({ name }) => valueAt(record, name));
    // Times that the sample did not have.
    for (const name of TIME_COLUMNS) {
      const text = row[name];
      if (typeof text === "string" && isDate(text)) row[name] = this.readTime(text) || text;
    }
    return row;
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
