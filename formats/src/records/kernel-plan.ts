// Plans the kernel's work. Whatever the kernel cannot judge by itself, it asks the general parser,
// so the two agree.

import { cellOf } from "../syntax/delimited.js";
import type { Scalar } from "../syntax/json.js";
import type { RawText } from "../text/lines.js";
import type { Zone } from "../values/calendar.js";
import { epochUnitNamed, PRESENT_DIGITS } from "../values/epoch-times.js";
import type { TimeReader } from "../values/times.js";
import type { DecimalMark, Delimited, TimeStyle } from "./layout.js";
import { CELL_BYTES, COLUMNS, type KernelHost, type ParserMemory } from "./parser-memory.js";

// These restate kernels/records/fields.ts and words.ts.
export const Action = { skip: 0, number: 1, time: 2, timePart: 3, word: 4 } as const;
export const Answer = { unusual: -1, missing: -2, unwanted: -3 } as const;
const JSON_SYNTAX = 0;
const FIELD_WORDS = 10;
const [POINT, COMMA, QUOTE, NO_BYTE] = [46, 44, 34, 256];

/** What the kernel does with one field of each record. */
export interface FieldPlan {
  readonly action: (typeof Action)[keyof typeof Action];
  /** Which of the memory's columns it fills. */
  readonly column?: number;
  /** From `ask`; or for a time part, its place among the parts. */
  readonly question?: number;
  readonly decimalMark?: DecimalMark;
  /** In JSON: the value must be in quotes if the planned record's is, and otherwise bare. */
  readonly isTyped?: boolean;
}

type PlacedField = FieldPlan & { readonly prefix?: RawText; readonly refusedQuoting?: number };

export interface TimeReading {
  readonly style: TimeStyle;
  readonly zone: Zone | undefined;
  readonly read: TimeReader;
}

export class FastPath implements KernelHost {
  /** The line after the last one read. */
  lineReached = 0;
  private readonly questions: ((word: RawText) => number)[] = [];
  private plan: { readonly fields: readonly PlacedField[]; readonly separator: number } | undefined;
  /** Where the rows lay when the plan, which depends on that, was given to the kernel. */
  private plannedRowsAddress = -1;
  private missCount = 0;

  /** The kernel keeps its answers for as long as each fast path has the same `answersKey`. */
  constructor(
    readonly memory: ParserMemory,
    private readonly times: TimeReading,
    answersKey?: string,
  ) {
    memory.serve(this, answersKey);
    const { format, isCompact, unit = "s" } = times.style;
    const epochUnit = format !== undefined ? epochUnitNamed(format) : isCompact ? undefined : unit;
    memory.kernel.expectTimes(
      epochUnit ? PRESENT_DIGITS[epochUnit] : 0,
      format === undefined,
      times.zone !== undefined,
    );
  }

  /** Adds a question about a field's text. The answer is a number to store, or an `Answer`. */
  ask(answer: (word: RawText) => number): number {
    return this.questions.push(answer) - 1;
  }

  /** Notes a record that did not fit. True of the 1st, 2nd, 4th…, which bounds what planning costs. */
  isReplanDue(): boolean {
    return Number.isInteger(Math.log2(++this.missCount));
  }

  planDelimited({ width, separator }: Delimited, byIndex: ReadonlyMap<number, FieldPlan>): void {
    const fields = Array.from(
      { length: width },
      (_, index) => byIndex.get(index) ?? { action: Action.skip },
    );
    this.setPlan(fields, separator.charCodeAt(0));
  }

  /** Plans for records with the keys, the order and the punctuation of this one, if it can. */
  planJson(
    raw: RawText,
    scalars: readonly Scalar[],
    byPath: ReadonlyMap<string, FieldPlan>,
  ): boolean {
    const paths = new Set(scalars.map(({ path }) => path));
    if (
      paths.size < Math.max(1, scalars.length) ||
      [...byPath.keys()].some((path) => !paths.has(path))
    )
      return false;
    const fields = scalars.map(({ path, start }, index): PlacedField => {
      const field = byPath.get(path) ?? { action: Action.skip };
      const prefix = raw.slice(scalars[index - 1]?.end ?? 0, start);
      return {
        ...field,
        prefix,
        refusedQuoting: field.isTyped ? Number(raw.charCodeAt(start) !== QUOTE) : undefined,
      };
    });
    const closing = { action: Action.skip, prefix: raw.slice(scalars.at(-1)!.end) };
    this.setPlan([...fields, closing], JSON_SYNTAX);
    return true;
  }

  /** Runs one of the kernel's loops, which needs room for `maxRows`. Returns where it stopped. */
  run(
    loop: "readLines" | "readObject",
    start: number,
    end: number,
    line: number,
    maxRows: number,
  ): number {
    const { memory } = this;
    this.lineReached = line;
    if (!this.plan) return start;
    memory.reserveRows(maxRows);
    if (this.plannedRowsAddress !== memory.rowsAddress) this.sendPlan();
    const { inputAddress, kernel, rowsAddress } = memory;
    const row = rowsAddress + memory.rowCount * CELL_BYTES;
    const stop = kernel[loop](inputAddress + start, inputAddress + end, row, line);
    memory.rowCount = (kernel.rowReached() - rowsAddress) / CELL_BYTES;
    this.lineReached = kernel.lineReached();
    return stop - inputAddress;
  }

  meaningOfWord(question: number, word: RawText): number {
    return this.questions[question]!(word);
  }

  timeOfText(text: RawText): number {
    return this.times.read(cellOf(text));
  }

  instantOfWallTime(wallMs: number): number {
    return this.times.zone!(wallMs);
  }

  private setPlan(fields: readonly PlacedField[], separator: number): void {
    this.plan = { fields, separator };
    this.plannedRowsAddress = -1;
  }

  private sendPlan(): void {
    const { memory } = this;
    const { fields, separator } = this.plan!;
    const prefixes = fields.map(({ prefix = "" }) => prefix);
    const allowsCommas = separator !== JSON_SYNTAX && separator !== COMMA;
    let prefixAddress = memory.load("prefixes", Buffer.from(prefixes.join(""), "latin1"));
    const words = new Int32Array(fields.length * FIELD_WORDS);
    for (const [index, field] of fields.entries()) {
      const {
        action,
        column = COLUMNS.unused,
        question = 0,
        decimalMark,
        refusedQuoting = NO_BYTE,
      } = field;
      const marks = [
        decimalMark === "," ? NO_BYTE : POINT,
        decimalMark !== "." && allowsCommas ? COMMA : NO_BYTE,
      ];
      const prefix = [prefixAddress, prefixes[index]!.length];
      words.set(
        [action, memory.columnOffset(column), question, ...marks, ...prefix, refusedQuoting],
        index * FIELD_WORDS,
      );
      prefixAddress += prefix[1]!;
    }
    const timeParts = fields.filter(({ column }) => column === COLUMNS.time).length;
    const address = memory.load("fields", new Uint8Array(words.buffer));
    memory.kernel.setPlan(address, fields.length, separator, timeParts, memory.columnOffset(1));
    this.plannedRowsAddress = memory.rowsAddress;
  }
}
