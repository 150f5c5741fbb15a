// Plans the kernel's work. Whatever the kernel cannot judge by itself, it asks the general parser,
// so the two agree.

import type { ReadingParser } from "../readings/reading-parser.js";
import { cellOf } from "../syntax/delimited.js";
import type { Scalar } from "../syntax/json.js";
import type { RawText } from "../text/lines.js";
import { meetsCondition } from "../values/conditions.js";
import { epochUnitNamed, PRESENT_DIGITS } from "../values/epoch-times.js";
import type { Column, DelimitedLayout } from "./layout.js";
import {
  CELL_BYTES,
  type ColumnName,
  type KernelHost,
  type ParserMemory,
  type RecordLoop,
} from "./parser-memory.js";

// These restate kernels/readings/fields.ts and words.ts.
const Action = { skip: 0, number: 1, time: 2, timePart: 3, word: 4 } as const;
const Answer = { unusual: -1, missing: -2, unwanted: -3 } as const;
const JSON_SYNTAX = 0;
const STEP_WORDS = 9;

const [POINT, COMMA, NO_BYTE] = [46, 44, 256];

interface FieldPlan {
  readonly action: (typeof Action)[keyof typeof Action];
  readonly target?: ColumnName;
  readonly question?: number;
  readonly decimalMarks?: readonly [number, number];
  readonly prefix?: RawText;
}

/** What the kernel's remembered words were asked under. */
let lastQuestioner: { readonly context: unknown; readonly columns: string } | undefined;

export class FastPath implements KernelHost {
  /** The line after the last one read. */
  lineReached = 0;
  private readonly questions: ((text: string) => number)[] = [];
  /** By the column's index. Undefined if a column has two uses that one step cannot serve. */
  private readonly steps: Map<number, FieldPlan & { readonly name: string }> | undefined;
  private plan: { readonly steps: readonly FieldPlan[]; readonly separator: number } | undefined;
  /** The capacity of the rows when the plan, which depends on it, was given to the kernel. */
  private plannedCapacity = 0;

  constructor(
    readonly reader: ReadingParser,
    private readonly workspace: ParserMemory,
  ) {
    this.steps = this.stepsByColumn();
    const { context, layout, timeStyle } = reader;
    const columns = JSON.stringify(layout.columns);
    if (lastQuestioner?.context !== context || lastQuestioner.columns !== columns) {
      workspace.kernel.forgetWords();
    }
    lastQuestioner = { context, columns };
    workspace.host = this;
    const { format, isCompact, unit = "s" } = timeStyle;
    const epochUnit = format !== undefined ? epochUnitNamed(format) : isCompact ? undefined : unit;
    workspace.kernel.expectTimes(
      epochUnit ? PRESENT_DIGITS[epochUnit] : 0,
      format === undefined,
      context.zone !== undefined,
    );
  }

  planDelimited({ width, separator, columns }: DelimitedLayout): void {
    // With nothing but a value to read, the kernel would take an empty row for a missing reading.
    const canTellBlank = columns.time.length > 0 || columns.sensor || columns.position.length > 0;
    if (!this.steps || !canTellBlank) return;
    const steps = Array.from(
      { length: width },
      (_step, index) => this.steps!.get(index) ?? { action: Action.skip },
    );
    this.setPlan(steps, separator.charCodeAt(0));
  }

  /** Plans for records with the keys, the order and the punctuation of this one. */
  planJson(raw: RawText, scalars: readonly Scalar[]): void {
    const byPath = new Map(Array.from(this.steps?.values() ?? [], (step) => [step.name, step]));
    const paths = new Set(scalars.map(({ path }) => path));
    if (
      !this.steps ||
      paths.size < scalars.length ||
      [...byPath.keys()].some((path) => !paths.has(path))
    )
      return;
    const steps: FieldPlan[] = scalars.map(({ path, start }, index) => ({
      ...(byPath.get(path) ?? { action: Action.skip }),
      prefix: raw.slice(scalars[index - 1]?.end ?? 0, start),
    }));
    this.setPlan(
      [...steps, { action: Action.skip, prefix: raw.slice(scalars.at(-1)!.end) }],
      JSON_SYNTAX,
    );
  }

  /** Runs one of the kernel's loops, which needs room for `maxRows`. Returns where it stopped. */
  run(loop: RecordLoop, start: number, end: number, line: number, maxRows: number): number {
    const { workspace } = this;
    this.lineReached = line;
    if (!this.plan) return start;
    workspace.reserveRows(maxRows);
    if (this.plannedCapacity !== workspace.rowCapacity) this.sendPlan();
    const stop = loop(start, end, workspace.rowsAddress + workspace.rowCount * CELL_BYTES, line);
    workspace.rowCount = (workspace.kernel.rowReached() - workspace.rowsAddress) / CELL_BYTES;
    this.lineReached = workspace.kernel.lineReached();
    return stop;
  }

  meaningOfWord(question: number, word: RawText): number {
    return this.questions[question]!(cellOf(word));
  }

  timeOfText(text: RawText): number {
    return this.reader.readTime(cellOf(text));
  }

  instantOfWallTime(wallMs: number): number {
    return this.reader.context.zone!(wallMs);
  }

  private setPlan(steps: readonly FieldPlan[], separator: number): void {
    this.plan = { steps, separator };
    this.plannedCapacity = 0;
  }

  private sendPlan(): void {
    const { workspace } = this;
    const { steps, separator } = this.plan!;
    let prefixAddress = workspace.load(
      "prefixes",
      Buffer.from(steps.map(({ prefix = "" }) => prefix).join(""), "latin1"),
    );
    const words = new Int32Array(steps.length * STEP_WORDS);
    for (const [
      index,
      { action, target = "unused", question = 0, decimalMarks = [NO_BYTE, NO_BYTE], prefix = "" },
    ] of steps.entries()) {
      words.set(
        [
          action,
          workspace.columnOffset(target),
          question,
          ...decimalMarks,
          prefixAddress,
          prefix.length,
        ],
        index * STEP_WORDS,
      );
      prefixAddress += prefix.length;
    }
    const address = workspace.load("steps", new Uint8Array(words.buffer));
    workspace.kernel.setPlan(
      address,
      steps.length,
      separator,
      this.reader.layout.columns.time.length,
      workspace.columnOffset("x"),
    );
    this.plannedCapacity = workspace.rowCapacity;
  }

  private stepsByColumn() {
    const { time, position, sensor, value, where, station } = this.reader.layout.columns;
    const wordColumns = new Map(
      [sensor ?? [], station ?? [], ...where].flat().map((column) => [column.index, column]),
    );
    const uses: [Column, FieldPlan][] = [
      ...time.map((column, question): [Column, FieldPlan] => [
        column,
        { action: time.length > 1 ? Action.timePart : Action.time, target: "time", question },
      ]),
      ...position.map((column, nth) =>
        this.numberStep(column, nth === 0 ? "x" : "y", sensor !== undefined),
      ),
      ...value.map((column, nth) =>
        this.numberStep(column, nth === 0 ? "value" : "secondValue", true),
      ),
      ...Array.from(wordColumns.values(), (column) => this.wordStep(column)),
    ];
    const steps = new Map(uses.map(([{ index, name }, step]) => [index, { ...step, name }]));
    return steps.size === uses.length ? steps : undefined;
  }

  private numberStep(
    column: Column,
    target: ColumnName,
    mayBeMissing: boolean,
  ): [Column, FieldPlan] {
    const { reader } = this;
    const question = this.ask((text) =>
      mayBeMissing && reader.isMissing(text) ? Answer.missing : Answer.unusual,
    );
    const commasPartFields =
      reader.layout.syntax !== "delimited" || reader.layout.separator === ",";
    const decimalMarks = [
      column.decimalMark === "," ? NO_BYTE : POINT,
      column.decimalMark === "." || commasPartFields ? NO_BYTE : COMMA,
    ] as const;
    return [column, { action: Action.number, target, question, decimalMarks }];
  }

  private wordStep(column: Column): [Column, FieldPlan] {
    const { reader } = this;
    const { sensor, station, where } = reader.layout.columns;
    const conditions = reader.context.settings.where.filter(
      (_condition, nth) => where[nth]!.index === column.index,
    );
    const isSensor = column.index === sensor?.index;
    const question = this.ask((text) => {
      if (!conditions.every((condition) => meetsCondition(condition, text))) return Answer.unwanted;
      if (column.index === station?.index && !reader.isSoleStation(text)) return Answer.unusual;
      return isSensor ? (reader.sensorNumber(text) ?? Answer.unusual) : 0;
    });
    return [column, { action: Action.word, target: isSensor ? "sensor" : "unused", question }];
  }

  private ask(answer: (text: string) => number): number {
    return this.questions.push(answer) - 1;
  }
}
