import { copyBytes } from "@windrow/core/columns";
import { startKernel } from "@windrow/core/kernel";
import code from "#kernels/parse-records";
import { LINE_FEED, type RawText } from "../text/lines.js";

/** Returns the address at which it stopped. */
type RecordLoop = (start: number, end: number, row: number, line: number) => number;

export interface ParserKernel {
  readonly memory: WebAssembly.Memory;
  readonly MAX_POWER: WebAssembly.Global;
  readonly WIDE_POWERS: WebAssembly.Global;
  allocate(byteLength: number): number;
  setPlan(
    steps: number,
    stepCount: number,
    separator: number,
    timeParts: number,
    columnStride: number,
  ): void;
  setLineEnds(allowsLoneReturn: boolean): void;
  expectTimes(wholeDigits: number, isIso: boolean, isZoned: boolean): void;
  forgetWords(): void;
  findOutside(start: number, end: number, low: number, high: number): number;
  narrowToIntegers(start: number, count: number): void;
  rowReached(): number;
  lineReached(): number;
  readonly readLines: RecordLoop;
  readonly readObject: RecordLoop;
}

/** Answers the kernel's questions about text that it cannot read itself. */
export interface KernelHost {
  meaningOfWord(question: number, word: RawText): number;
  timeOfText(text: RawText): number;
  instantOfWallTime(wallMs: number): number;
}

/**
 * The columns that every memory has, in the order that the kernel counts on. A missing value is NaN
 * here, and a sensor is a number. A table uses them for fields of the same types, and adds more.
 */
export const COLUMNS = { time: 0, x: 1, y: 2, value: 3, secondValue: 4, sensor: 5, unused: 6 };

export const CELL_BYTES = Float64Array.BYTES_PER_ELEMENT;

/** How far the kernel may look past the end of what it is given. */
const PADDING_BYTES = 128;

/** Keeps columns from starting a power of two apart, where they would crowd the same cache sets. */
const STAGGER_ROWS = 40;

interface Region {
  readonly address: number;
  readonly byteLength: number;
}

/** A thread's kernel with its memory: the input, the plan, and the rows that both parsers fill. */
export class ParserMemory {
  readonly kernel: ParserKernel;
  rowCount = 0;
  /** Views of the kernel's memory. Making room for anything replaces them. */
  columns: Float64Array[] = [];
  rows!: Record<keyof typeof COLUMNS, Float64Array>;
  inputAddress = 0;
  rowsAddress = 0;
  private rowCapacity = 0;
  private columnCount = Object.keys(COLUMNS).length;
  private host: KernelHost | undefined;
  private answersKey: string | undefined;
  private bytes!: Buffer;
  private readonly regions = new Map<string, Region>();

  constructor() {
    const raw = (start: number, end: number) => this.bytes.toString("latin1", start, end);
    this.kernel = startKernel<ParserKernel>(code, {
      host: {
        meaningOfWord: (question: number, start: number, end: number) =>
          this.host!.meaningOfWord(question, raw(start, end)),
        timeOfText: (start: number, end: number) => this.host!.timeOfText(raw(start, end)),
        instantOfWallTime: (wallMs: number) => this.host!.instantOfWallTime(wallMs),
      },
    });
    fillWidePowers(this.kernel);
    this.refreshViews();
  }

  /** Takes the text that the kernel is to read, and drops the rows of the last one. */
  loadInput({ bytes, isMessages }: { bytes: Uint8Array; isMessages: boolean }): void {
    this.inputAddress = this.load("input", bytes);
    this.kernel.setLineEnds(!isMessages);
    this.rowCount = 0;
  }

  /** Sends the kernel's questions to `host`. It forgets its answers, unless their key is the same. */
  serve(host: KernelHost, answersKey: string | undefined): void {
    if (answersKey === undefined || answersKey !== this.answersKey) this.kernel.forgetWords();
    this.host = host;
    this.answersKey = answersKey;
  }

  /** Copies bytes into the region called `name`, with a line feed after them. Gives their address. */
  load(name: string, bytes: Uint8Array): number {
    const needed = bytes.length + PADDING_BYTES;
    if ((this.regions.get(name)?.byteLength ?? 0) < needed) {
      this.regions.set(name, { address: this.kernel.allocate(2 * needed), byteLength: 2 * needed });
      this.refreshViews();
    }
    const { address } = this.regions.get(name)!;
    copyBytes(bytes, this.bytes, address);
    this.bytes[address + bytes.length] = LINE_FEED;
    return address;
  }

  /** Makes room for `count` more rows, and for so many columns. */
  reserveRows(count: number, columnCount = this.columnCount): void {
    if (this.rowCount + count <= this.rowCapacity && columnCount <= this.columnCount) return;
    const kept = this.columns.map((column) => column.slice(0, this.rowCount));
    const capacity = 2 ** Math.ceil(Math.log2(this.rowCount + count)) + STAGGER_ROWS;
    this.rowCapacity = Math.max(this.rowCapacity, capacity);
    this.columnCount = Math.max(this.columnCount, columnCount);
    this.rowsAddress = this.kernel.allocate(this.columnCount * this.rowCapacity * CELL_BYTES);
    this.refreshViews();
    for (const [index, cells] of kept.entries()) this.columns[index]!.set(cells);
  }

  /** The first index from `start` on at which a part of a column is NaN or out of `range`. */
  findOutside(cells: Float64Array, start: number, [low, high]: readonly [number, number]): number {
    const { byteOffset, byteLength } = cells;
    const found = this.kernel.findOutside(
      byteOffset + start * CELL_BYTES,
      byteOffset + byteLength,
      low,
      high,
    );
    return (found - byteOffset) / CELL_BYTES;
  }

  /** A part of a column of whole numbers as integers, which take its place. */
  toIntegers({ byteOffset, length }: Float64Array): Int32Array {
    this.kernel.narrowToIntegers(byteOffset, length);
    return new Int32Array(this.bytes.buffer, byteOffset, length);
  }

  /** From a row's address to its cell in a column. */
  columnOffset(column: number): number {
    return column * this.rowCapacity * CELL_BYTES;
  }

  private refreshViews(): void {
    const { buffer } = this.kernel.memory;
    this.bytes = Buffer.from(buffer);
    this.columns = Array.from(
      { length: this.columnCount },
      (_, column) =>
        new Float64Array(buffer, this.rowsAddress + this.columnOffset(column), this.rowCapacity),
    );
    this.rows = Object.fromEntries(
      Object.entries(COLUMNS).map(([name, column]) => [name, this.columns[column]]),
    ) as typeof this.rows;
  }
}

/** The top 64 bits of each power of ten, with which the kernel rounds long numbers. */
function fillWidePowers({ memory, MAX_POWER, WIDE_POWERS }: ParserKernel): void {
  const powers = new BigUint64Array(memory.buffer, WIDE_POWERS.value, 2 * MAX_POWER.value + 1);
  for (const index of powers.keys()) {
    const power = BigInt(index - MAX_POWER.value);
    const scaled = power < 0n ? (1n << 512n) / 10n ** -power : (10n ** power) << 64n;
    powers[index] = scaled >> BigInt(scaled.toString(2).length - 64);
  }
}
