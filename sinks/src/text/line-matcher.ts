import { growMemory, startKernel } from "@windrow/core/kernel";
import code from "#kernels/match-lines";
import { BadRow, type Block, textOf } from "./blocks.js";
import type { ColumnTable } from "./column-table.js";
import { type Dialect, endOfLine } from "./dialect.js";
import { learnShape, type Step } from "./line-shape.js";

interface Kernel {
  memory: WebAssembly.Memory;
  rowCount: WebAssembly.Global;
  spansEnd: WebAssembly.Global;
  matchLines(steps: number, at: number, maxRows: number, spans: number): number;
}

const STEP_KINDS = { end: 0, number: 1, string: 2 };
const STEP_BYTES = 24;
const SPAN_BYTES = 16;
const PADDING_BYTES = 16;

const MAX_ROWS = 1024;
const MAX_STEPS = 64;
const MAX_SHAPE_BYTES = 1 << 14;
/** Learning costs many lines' worth, so lines that keep changing shape must not all ask for it. */
const MISSES_BEFORE_LEARNING = 64;

// The kernel's memory, in order.
const STEPS_AT = 0;
const TEXTS_AT = STEPS_AT + MAX_STEPS * STEP_BYTES;
const COLUMNS_AT = TEXTS_AT + 3 * MAX_SHAPE_BYTES + PADDING_BYTES;
const SPANS_AT = COLUMNS_AT + MAX_STEPS * MAX_ROWS * 8;
const INPUT_AT = SPANS_AT + MAX_STEPS * MAX_ROWS * SPAN_BYTES;

/** The fast path of text parts: reads lines of one shape from bytes into a table's columns. */
export class LineMatcher {
  private readonly kernel = startKernel<Kernel>(code);
  private block!: Block;
  private dialect!: Dialect;
  private table!: ColumnTable;
  private steps: readonly Step[] | undefined;
  private missesToGo = 0;

  load(block: Block, dialect: Dialect, table: ColumnTable): void {
    if (table !== this.table) {
      // The general path goes first, and so settles what kind each column is.
      [this.steps, this.missesToGo] = [undefined, 1];
    }
    [this.block, this.dialect, this.table] = [block, dialect, table];
    const { memory } = this.kernel;
    const inputBytes = block.bytes.length + PADDING_BYTES;
    growMemory(memory, INPUT_AT + inputBytes);
    const input = new Uint8Array(memory.buffer, INPUT_AT, inputBytes);
    input.fill(0, block.bytes.length).set(block.bytes);
  }

  /** Adds the block's lines from `start` while they fit the shape. Returns where they stop. */
  readFrom(start: number): number {
    if (this.missesToGo-- === 0) this.learn(start);
    const { kernel, steps } = this;
    if (!steps) return start;
    for (let at = INPUT_AT + start; ; ) {
      at = kernel.matchLines(STEPS_AT, at, MAX_ROWS, SPANS_AT);
      const rowCount: number = kernel.rowCount.value;
      if (rowCount > 0) this.addRows(steps, rowCount);
      if (rowCount < MAX_ROWS) return at - INPUT_AT;
    }
  }

  private learn(start: number): void {
    this.missesToGo = MISSES_BEFORE_LEARNING;
    const { bytes } = this.block;
    const end = endOfLine(bytes, start);
    if (end < 0 || end - start > MAX_SHAPE_BYTES) return;
    const steps = learnShape(textOf(bytes, start, end), this.dialect, this.table);
    if (!steps || steps.length > MAX_STEPS) return;
    const memory = Buffer.from(this.kernel.memory.buffer);
    let textAt = TEXTS_AT;
    for (const [index, { text, kind, column }] of steps.entries()) {
      const textLength = memory.write(text, textAt);
      const fields = [textAt, textLength, STEP_KINDS[kind], column ? columnAt(index) : 0];
      new Uint32Array(memory.buffer, STEPS_AT + index * STEP_BYTES).set(fields);
      textAt += textLength;
    }
    this.steps = steps;
  }

  private addRows(steps: readonly Step[], rowCount: number): void {
    const firstRow = this.table.addNullRows(rowCount);
    this.convertSpans(steps);
    for (const [index, { kind, column }] of steps.entries()) {
      if (!column) continue;
      const values = new Float64Array(this.kernel.memory.buffer, columnAt(index), rowCount);
      if (kind === "string") fillRepeats(values);
      column.numbers.set(values, firstRow);
    }
  }

  private convertSpans(steps: readonly Step[]): void {
    const { memory, spansEnd } = this.kernel;
    const spans = new Uint32Array(memory.buffer, SPANS_AT, (spansEnd.value - SPANS_AT) / 4);
    const cells = new Float64Array(memory.buffer, COLUMNS_AT);
    for (let at = 0; at < spans.length; at += SPAN_BYTES / 4) {
      const index = (spans[at]! - STEPS_AT) / STEP_BYTES;
      const row = spans[at + 1]!;
      const start = spans[at + 2]! - INPUT_AT;
      const end = spans[at + 3]! - INPUT_AT;
      cells[index * MAX_ROWS + row] = this.convert(steps[index]!, start, end);
    }
  }

  private convert({ kind, column }: Step, start: number, end: number): number {
    const text = textOf(this.block.bytes, start, end);
    try {
      return kind === "number" ? Number(text) : column!.coder.encode(text);
    } catch (error) {
      throw new BadRow(this.block.position + start, error);
    }
  }
}

function columnAt(stepIndex: number): number {
  return COLUMNS_AT + stepIndex * MAX_ROWS * 8;
}

/** The kernel writes infinity for a string that repeats the one in the row before. */
function fillRepeats(values: Float64Array): void {
  for (let row = 1; row < values.length; row++) {
    if (values[row] === Infinity) values[row] = values[row - 1]!;
  }
}
