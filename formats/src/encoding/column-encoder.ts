import {
  bytesOf,
  type CodedTexts,
  copyBytes,
  copyNumbers,
  countingTo,
  countTexts,
  type DecimalColumn,
  isPacked,
  type Texts,
} from "@windrow/core/columns";
import { growMemory, startKernel } from "@windrow/core/kernel";
import code from "#kernels/encode-column";
import type { Numbers } from "./field-values.js";

interface Kernel {
  memory: WebAssembly.Memory;
  MAX_DISTINCT: WebAssembly.Global;
  DICTIONARY: WebAssembly.Global;
  FREE: WebAssembly.Global;
  buildDictionary(values: number, count: number, codes: number, limit: number): number;
  stepsToCodes(steps: number, count: number, origin: number, scale: number, limit: number): number;
  stepsToValues(steps: number, count: number, origin: number, scale: number, out: number): void;
  writeRun(code: number, count: number, bitWidth: number, out: number): number;
  writeCodes(codes: number, count: number, bitWidth: number, out: number): number;
  rankCodes(
    codes: number,
    count: number,
    table: number,
    codeCount: number,
    distinct: number,
  ): number;
  narrowCodes(codes: number, count: number, out: number): void;
  writeWideCodes(codes: number, count: number, bitWidth: number, out: number): number;
  writeDeltas(values: number, count: number, out: number): number;
  dropNulls(values: number, count: number, codes: number): number;
  findBounds(values: number, count: number, out: number): void;
  toIntegers(values: number, count: number): number;
}

/** Lets the kernel pad an array to a whole block, and write a little past the end of its output. */
const SPARE_ROWS = 192;

/** With fewer, the steps that no row has could waste more than a byte for every two rows. */
const MIN_ROWS_PER_STEP = 16;

const MIN_ROWS_PER_TEXT = 8;

let threadEncoder: ColumnEncoder | undefined;

/** This thread's encoder, loaded with a column. An `Int32Array` has positions in `texts`. */
export function loadColumn(column: Numbers, length: number, texts: Texts) {
  threadEncoder ??= new ColumnEncoder();
  threadEncoder.load(column, length, texts);
  return threadEncoder;
}

/** Works on one column at a time. The arrays it returns last until the next column is loaded. */
export class ColumnEncoder {
  /** The number of values, which is less than that of rows after `dropNulls`. */
  count = 0;
  private readonly kernel = startKernel<Kernel>(code);
  private readonly maxDistinct: number = this.kernel.MAX_DISTINCT.value;
  private readonly dictionaryAt: number = this.kernel.DICTIONARY.value;
  private readonly valuesAt: number = this.kernel.FREE.value;
  private codesAt = 0;
  private outputAt = 0;
  private constant: number | undefined;
  /** If not 0, the column came as decimals, and its dictionary and codes are already made. */
  private rangeSize = 0;

  /** Set if the column came as positions in a list of texts, which need no hashing. */
  private textCodes: CodedTexts | undefined;
  /** Set if the dictionary is too large for 16-bit codes. */
  private wideCodes: Int32Array | undefined;

  load(column: Numbers, length: number, texts: Texts): void {
    const capacity = 8 * Math.ceil(length / 8) + SPARE_ROWS;
    this.codesAt = this.valuesAt + 8 * capacity;
    this.outputAt = this.codesAt + 2 * capacity;
    growMemory(this.kernel.memory, this.outputAt + 9 * capacity + 4 * countTexts(texts));
    this.count = length;
    this.rangeSize = 0;
    this.textCodes = undefined;
    this.wideCodes = undefined;
    this.constant = typeof column === "number" ? column : undefined;
    if (column instanceof Float64Array) copyNumbers(column.subarray(0, length), this.values());
    else if (column instanceof Int32Array)
      this.textCodes = { codes: column.subarray(0, length), texts };
    else if (typeof column !== "number") this.loadDecimals(column);
  }

  /** The values of a column that `buildDictionary` has turned down. */
  values(): Float64Array {
    return new Float64Array(this.kernel.memory.buffer, this.valuesAt, this.count);
  }

  /** Takes out the NaNs. Returns Parquet's definition levels, which last until the next call. */
  dropNulls(): Uint8Array {
    const { kernel, count } = this;
    if (this.constant === undefined && this.rangeSize === 0 && !this.textCodes) {
      this.count = kernel.dropNulls(this.valuesAt, count, this.codesAt);
      return this.output(kernel.writeCodes(this.codesAt, count, 1, this.outputAt));
    }
    if (Number.isNaN(this.constant)) this.count = 0;
    return this.output(kernel.writeRun(Math.sign(this.count), count, 1, this.outputAt));
  }

  /** The distinct values, or all of a decimal range. Undefined if they are too many to pay. */
  buildDictionary(): Float64Array | undefined {
    const { kernel, count, constant } = this;
    if (count === 0) return undefined;
    if (constant !== undefined) return this.dictionary(1).fill(constant);
    if (this.rangeSize > 0) return this.dictionary(this.rangeSize);
    if (this.textCodes) return this.rankTexts(this.textCodes);
    const limit = Math.min(this.maxDistinct, count >> 1);
    const size = kernel.buildDictionary(this.valuesAt, count, this.codesAt, limit);
    return size === 0 ? undefined : this.dictionary(size);
  }

  /** Each value's position in the dictionary. */
  codes(): Uint16Array | Int32Array {
    if (this.wideCodes) return this.wideCodes;
    const codes = new Uint16Array(this.kernel.memory.buffer, this.codesAt, this.count);
    return this.constant === undefined ? codes : codes.fill(0);
  }

  /** The codes in Parquet's hybrid of runs and bit-packing. */
  packCodes(bitWidth: number): Uint8Array {
    const { kernel, count } = this;
    if (this.wideCodes)
      return this.output(kernel.writeWideCodes(this.valuesAt, count, bitWidth, this.outputAt));
    return this.output(
      this.constant === undefined
        ? kernel.writeCodes(this.codesAt, count, bitWidth, this.outputAt)
        : kernel.writeRun(0, count, bitWidth, this.outputAt),
    );
  }

  /** What `toIntegers` made of `values()`, as differences. It destroys them. */
  packDeltas(): Uint8Array {
    return this.output(this.kernel.writeDeltas(this.valuesAt, this.count, this.outputAt));
  }

  /** The least and greatest of `values()` or the dictionary, unless it has only NaN. */
  boundsOf(values: Float64Array): [min: number, max: number] | undefined {
    if (values.length === 0) return undefined;
    this.kernel.findBounds(values.byteOffset, values.length, this.outputAt);
    const bounds = new Float64Array(this.kernel.memory.buffer, this.outputAt, 2);
    return bounds[0]! <= bounds[1]! ? [bounds[0]!, bounds[1]!] : undefined;
  }

  /** Rewrites `values()` or the dictionary as 64-bit integers. False if they are not all whole. */
  toIntegers(values: Float64Array): boolean {
    return this.kernel.toIntegers(values.byteOffset, values.length) !== 0;
  }

  private rankTexts({ codes, texts }: CodedTexts): Float64Array | undefined {
    const textCount = countTexts(texts);
    const { kernel, valuesAt, outputAt, count } = this;
    const ranks = new Int32Array(kernel.memory.buffer, valuesAt, count);
    copyNumbers(codes, ranks);
    // A short list is the dictionary as it stands, whether or not every text occurs.
    const isShort = isPacked(texts) && textCount * MIN_ROWS_PER_TEXT <= count;
    const size = isShort
      ? textCount
      : kernel.rankCodes(valuesAt, count, outputAt + 8 * count, textCount, outputAt);
    if (size > count >> 1) {
      this.values().set(codes);
      return undefined;
    }
    if (size > this.maxDistinct) this.wideCodes = ranks;
    else kernel.narrowCodes(valuesAt, count, this.codesAt);
    return isShort
      ? new Float64Array(countingTo(size))
      : new Float64Array(kernel.memory.buffer, outputAt, size).slice();
  }

  /** Where the steps lie close together, all of their range is the dictionary. */
  private loadDecimals({ steps, origin, scale }: DecimalColumn): void {
    const { kernel, codesAt, count } = this;
    if (count === 0) return;
    copyBytes(bytesOf(steps.subarray(0, count)), Buffer.from(kernel.memory.buffer), codesAt);
    const limit = Math.min(this.maxDistinct, count / MIN_ROWS_PER_STEP);
    this.rangeSize = kernel.stepsToCodes(codesAt, count, origin, scale, limit);
    if (this.rangeSize === 0) kernel.stepsToValues(codesAt, count, origin, scale, this.valuesAt);
  }

  private dictionary(size: number): Float64Array {
    return new Float64Array(this.kernel.memory.buffer, this.dictionaryAt, size);
  }

  private output(end: number): Uint8Array {
    return new Uint8Array(this.kernel.memory.buffer, this.outputAt, end - this.outputAt);
  }
}
