import { copyBytes } from "@windrow/core/columns";
import { startKernel } from "@windrow/core/kernel";
import code from "#kernels/parse-records";
import { LINE_FEED, type RawText } from "../text/lines.js";

/** Returns the address at which it stopped. */
export type RecordLoop = (start: number, end: number, row: number, line: number) => number;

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

/** The kernel counts on this order. A missing value is NaN here, and a sensor is a number. */
const COLUMN_NAMES = ["time", "x", "y", "value", "secondValue", "sensor", "unused"] as const;

export type ColumnName = (typeof COLUMN_NAMES)[number];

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
  host: KernelHost | undefined;
  rowCount = 0;
  /** Views of the kernel's memory. Making room for anything replaces them. */
  rows!: Record<ColumnName, Float64Array>;
  rowsAddress = 0;
  rowCapacity = 0;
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

  /** Makes room for `count` more rows. */
  reserveRows(count: number): void {
    if (this.rowCount + count <= this.rowCapacity) return;
    const kept = COLUMN_NAMES.map((name) => this.rows[name].slice(0, this.rowCount));
    this.rowCapacity = 2 ** Math.ceil(Math.log2(this.rowCount + count)) + STAGGER_ROWS;
    this.rowsAddress = this.kernel.allocate(COLUMN_NAMES.length * this.rowCapacity * CELL_BYTES);
    this.refreshViews();
    for (const [index, name] of COLUMN_NAMES.entries()) this.rows[name].set(kept[index]!);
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

  /** From a row's address to its cell in a column. */
  columnOffset(name: ColumnName): number {
    return COLUMN_NAMES.indexOf(name) * this.rowCapacity * CELL_BYTES;
  }

  private refreshViews(): void {
    const { buffer } = this.kernel.memory;
    const view = (name: ColumnName) =>
      new Float64Array(buffer, this.rowsAddress + this.columnOffset(name), this.rowCapacity);
    this.bytes = Buffer.from(buffer);
    this.rows = Object.fromEntries(
      COLUMN_NAMES.map((name) => [name, view(name)]),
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
