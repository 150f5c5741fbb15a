import { type ColumnBatch, toTextColumn } from "@windrow/core/columns";
import type { Json } from "@windrow/core/json";
import { Action, Answer, FastPath, type FieldPlan } from "../records/kernel-plan.js";
import type { ColumnRef } from "../records/layout.js";
import { COLUMNS, type ParserMemory } from "../records/parser-memory.js";
import { cellOf, isComment } from "../syntax/delimited.js";
import { type Scalar, splitObjects, splitPair } from "../syntax/json.js";
import { PAIR_PATHS } from "../syntax/mrjob-pairs.js";
import { decode, type RawText } from "../text/lines.js";
import { isMissingWord } from "../values/numbers.js";
import { type RowParser, TOTAL_LABEL } from "./row-parser.js";
import { NUMBER_COLUMNS, type PartRecord } from "./table.js";
import type { TableField } from "./table-fields.js";

/** A table with more columns than this is left to the general parser. */
const MAX_PLANNED_FIELDS = 256;
const SPARK_PATHS: Readonly<Record<string, string>> = {
  x: "word._1",
  y: "word._2",
  variability: "var",
};

/** A column of the kernel's rows. Those of text hold positions in `texts`. */
interface PlannedColumn {
  readonly name: string;
  readonly column: number;
  readonly texts?: string[];
}

/** Has the kernel read the records that are like one that the general parser has read. */
export class RowPlan {
  readonly fastPath: FastPath;
  private columns: PlannedColumn[] = [];

  /** With `keepsNulls`, a JSON null is left to the general parser, which keeps it in its record. */
  constructor(
    private readonly memory: ParserMemory,
    private readonly parser: RowParser,
    private readonly wantedNames: readonly string[] | undefined,
    private readonly keepsNulls: boolean,
  ) {
    this.fastPath = new FastPath(memory, {
      style: parser.layout.time,
      zone: undefined,
      read: parser.readTime,
    });
  }

  /** The rows that the kernel has read since the last call. They last until it reads again. */
  takeRows(): ColumnBatch {
    const { rowCount: length, columns: cells } = this.memory;
    const columns = this.columns.map(({ name, column, texts }) => {
      const numbers = cells[column]!.subarray(0, length);
      return [name, texts ? toTextColumn(texts, numbers) : numbers];
    });
    this.memory.rowCount = 0;
    return { length, columns: Object.fromEntries(columns) };
  }

  learn(raw: RawText, record: PartRecord): void {
    const { layout } = this.parser;
    if (!this.fastPath.isReplanDue()) return;
    if (layout.syntax === "delimited") {
      // The first cell is always looked at, since it tells a total or a heading from a row.
      const { converted } = this.parser;
      const fields = converted.filter((it) => this.wants(it.name) || it.sources[0]!.index === 0);
      const unused = fields.filter(
        (field) =>
          !this.wants(field.name) &&
          fields.some((other) => other !== field && other.sources.some(({ index }) => index === 0)),
      );
      const plan = this.plan(
        fields.filter((field) => !unused.includes(field)),
        record,
        false,
      );
      if (!plan) return;
      this.fastPath.planDelimited(
        layout,
        new Map(plan.uses.map(([{ index }, use]) => [index, use])),
      );
      this.columns = plan.columns;
    } else if (layout.syntax === "json" || layout.syntax === "job-output") {
      const scalars = (layout.syntax === "json" ? splitObjects(raw)?.[0] : splitPair(raw)) ?? [];
      const aliases = layout.fields.filter(({ isAlias }) => isAlias).map(({ name }) => name);
      const fields = [...new Set([...Object.keys(record), ...aliases])]
        .filter((name) => this.wants(name))
        .map((name) => this.jsonField(name, record[name], scalars));
      const plan = fields.every((field) => field !== undefined) && this.plan(fields, record, true);
      if (!plan) return;
      const byPath = new Map(plan.uses.map(([{ name }, use]) => [name, use]));
      if (this.fastPath.planJson(raw, scalars, byPath)) this.columns = plan.columns;
    }
  }

  private wants(name: string): boolean {
    return this.wantedNames?.includes(name) ?? true;
  }

  /** Undefined unless the value is a number or a string, and one of the record's scalars. */
  private jsonField(
    name: string,
    value: Json | undefined,
    scalars: readonly Scalar[],
  ): TableField | undefined {
    const { layout } = this.parser;
    const has = (path: string | undefined) => scalars.some((scalar) => scalar.path === path);
    const converted = this.parser.converted.find((field) => field.name === name);
    if (converted)
      return typeof value === "number" && converted.sources.every((it) => has(it.name))
        ? converted
        : undefined;
    const paths =
      layout.syntax === "json"
        ? [name, SPARK_PATHS[name]]
        : [`value.${name}`, PAIR_PATHS[name], name];
    const path = paths.find(has);
    const isText = typeof value === "string" && !NUMBER_COLUMNS.includes(name);
    if (path === undefined || (typeof value !== "number" && !isText)) return undefined;
    return {
      name,
      type: typeof value === "number" ? "number" : "text",
      sources: [{ name: path, index: 0 }],
    };
  }

  /** What to do with each source. Undefined if one has two uses. */
  private plan(fields: readonly TableField[], record: PartRecord, isJson: boolean) {
    const sources = fields.flatMap((field) =>
      field.sources.map(({ name, index }) => (isJson ? name : index)),
    );
    if (
      new Set(sources).size < sources.length ||
      fields.length > MAX_PLANNED_FIELDS ||
      (!isJson && !sources.includes(0) && this.parser.layout.names[0])
    )
      return undefined;
    const free = {
      time: [COLUMNS.time],
      number: [COLUMNS.x, COLUMNS.y, COLUMNS.value, COLUMNS.secondValue],
      word: [COLUMNS.sensor],
    };
    let nextColumn = COLUMNS.unused + 1;
    // With no time to read, a row of empty cells would pass for a row of nulls.
    const allowsEmpty = fields.some(({ type }) => type === "time");
    const uses: [ColumnRef, FieldPlan][] = [];
    const columns = fields
      .map((field) => {
        const { name, type } = field;
        const isNumber = type === "number" || (type === "any" && typeof record[name] === "number");
        const kind = type === "time" ? "time" : isNumber ? "number" : "word";
        const column = free[kind].shift() ?? nextColumn++;
        const texts = kind === "word" ? [] : undefined;
        const question = this.fastPath.ask((word) =>
          isJson ? this.answerJson(word, texts) : this.answerCell(word, field, texts, allowsEmpty),
        );
        for (const [part, source] of field.sources.entries()) {
          // The general parser judges a comma that the sample did not show to be a decimal mark.
          const decimalMark = source.decimalMark ?? ".";
          const use = {
            action: Action[kind],
            column,
            question,
            decimalMark,
            isTyped: !field.isAlias,
          };
          uses.push([
            source,
            field.sources.length > 1 ? { action: Action.timePart, column, question: part } : use,
          ]);
        }
        return { name, column, texts };
      })
      .filter(({ name }) => this.wants(name));
    this.memory.reserveRows(1, nextColumn);
    return { uses, columns };
  }

  private answerJson(word: RawText, texts: string[] | undefined): number {
    if (texts) return texts.push(decode(word)) - 1;
    return !this.keepsNulls && isMissingWord(word) ? Answer.missing : Answer.unusual;
  }

  private answerCell(
    word: RawText,
    field: TableField,
    texts: string[] | undefined,
    allowsEmpty: boolean,
  ): number {
    const cell = cellOf(word);
    if (isComment(word) || (texts && word !== word.trim())) return Answer.unusual;
    const value = this.parser.valueOf(field, cell);
    if (value === undefined) return cell !== "" || allowsEmpty ? Answer.missing : Answer.unusual;
    const isHeading =
      cell.toLowerCase() === field.sources[0]!.name.toLowerCase() || TOTAL_LABEL.test(cell);
    return texts && typeof value === "string" && !isHeading
      ? texts.push(value) - 1
      : Answer.unusual;
  }
}
