import type { Column, ColumnBatch } from "@windrow/core/columns";
import { growMemory, startKernel } from "@windrow/core/kernel";
import code from "#kernels/match-lines";
import { textOf } from "./blocks.js";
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

/** A kernel's memory stays warm for the next read on this thread. */
const idleKernels: Kernel[] = [];

/** The fast path of text parts: reads lines that share a shape from bytes into columns. */
export class LineMatcher {
  private readonly kernel = idleKernels.pop() ?? startKernel<Kernel>(code);
  private bytes: Buffer = Buffer.alloc(0);
  private steps: readonly Step[] = [];
  private missesToGo = 0;

  constructor(
    private readonly dialect: Dialect,
    private readonly wantedNames: readonly string[] | undefined,
  ) {}

  /** Takes whole lines, to which the positions of `match` refer. */
  load(bytes: Buffer): void {
    const { memory } = this.kernel;
    const inputBytes = bytes.length + PADDING_BYTES;
    growMemory(memory, INPUT_AT + inputBytes);
    new Uint8Array(memory.buffer, INPUT_AT, inputBytes).fill(0, bytes.length).set(bytes);
    this.bytes = bytes;
  }

  /** Some of the lines from `start`, until the next call. Undefined if the first does not fit. */
  match(start: number): { rows: ColumnBatch; end: number } | undefined {
    if (this.missesToGo <= 0) this.learn(start);
    const { kernel, steps } = this;
    const at = INPUT_AT + start;
    const end = steps.length > 0 ? kernel.matchLines(STEPS_AT, at, MAX_ROWS, SPANS_AT) : at;
    if (end > at) return { rows: this.toBatch(kernel.rowCount.value), end: end - INPUT_AT };
    this.missesToGo--;
    return undefined;
  }

  close(): void {
    idleKernels.push(this.kernel);
  }

  private learn(start: number): void {
    this.missesToGo = MISSES_BEFORE_LEARNING;
    const end = endOfLine(this.bytes, start);
    if (end < 0 || end - start > MAX_SHAPE_BYTES) return;
    const steps = learnShape(textOf(this.bytes, start, end), this.dialect, this.wantedNames);
    if (!steps || steps.length > MAX_STEPS) return;
    const memory = Buffer.from(this.kernel.memory.buffer);
    let textAt = TEXTS_AT;
    for (const [index, { text, kind, name }] of steps.entries()) {
      const textLength = memory.write(text, textAt);
      const fields = [
        textAt,
        textLength,
        STEP_KINDS[kind],
        name === undefined ? 0 : columnAt(index),
      ];
      new Uint32Array(memory.buffer, STEPS_AT + index * STEP_BYTES).set(fields);
      textAt += textLength;
    }
    this.steps = steps;
  }

  private toBatch(length: number): ColumnBatch {
    const textsByStep = this.convertSpans();
    const columns: Record<string, Column> = {};
    for (const [index, { kind, name }] of this.steps.entries()) {
      if (name === undefined) continue;
      const values = new Float64Array(this.kernel.memory.buffer, columnAt(index), length);
      columns[name] =
        kind === "number" ? values : { texts: textsByStep[index]!, codes: toCodes(values) };
    }
    return { length, columns };
  }

  /** Fills in the values that the kernel left: a number, or a position in its step's texts. */
  private convertSpans(): string[][] {
    const { memory, spansEnd } = this.kernel;
    const spans = new Uint32Array(memory.buffer, SPANS_AT, (spansEnd.value - SPANS_AT) / 4);
    const cells = new Float64Array(memory.buffer, COLUMNS_AT);
    const textsByStep = this.steps.map((): string[] => []);
    for (let at = 0; at < spans.length; at += SPAN_BYTES / 4) {
      const index = (spans[at]! - STEPS_AT) / STEP_BYTES;
      const row = spans[at + 1]!;
      const text = textOf(this.bytes, spans[at + 2]! - INPUT_AT, spans[at + 3]! - INPUT_AT);
      const isNumber = this.steps[index]!.kind === "number";
      cells[index * MAX_ROWS + row] = isNumber ? Number(text) : textsByStep[index]!.push(text) - 1;
    }
    return textsByStep;
  }
}

function columnAt(stepIndex: number): number {
  return COLUMNS_AT + stepIndex * MAX_ROWS * 8;
}

/** The kernel writes infinity for a string that repeats the one in the row before. */
function toCodes(values: Float64Array): Int32Array {
  const codes = new Int32Array(values.length);
  for (let row = 0; row < values.length; row++) {
    codes[row] = values[row] === Infinity ? codes[row - 1]! : values[row]!;
  }
  return codes;
}
