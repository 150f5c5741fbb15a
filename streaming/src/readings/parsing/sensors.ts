import type { TextColumn } from "@windrow/core/columns";
import type { Location } from "../locations.js";

/** Numbers the sensors that a thread has seen, so that rows need no strings. */
export class Sensors {
  readonly names: string[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly positions: Map<string, Location[1]> | undefined;
  /** By sensor number, its code in the batch being made, or -1. */
  private codesInBatch = new Int32Array(0);
  private codes = new Int32Array(0);

  constructor(locations: Uint8Array | undefined) {
    const json = locations && Buffer.from(locations).toString();
    this.positions = json ? new Map(JSON.parse(json) as Location[]) : undefined;
  }

  numberOf(name: string): number {
    let number = this.numbers.get(name);
    if (number === undefined) {
      number = this.names.push(name) - 1;
      this.numbers.set(name, number);
    }
    return number;
  }

  /** Turns a column of sensor numbers into text that has only the names in use. */
  column(numbers: Float64Array): TextColumn {
    if (this.codes.length < numbers.length) this.codes = new Int32Array(2 * numbers.length);
    if (this.codesInBatch.length < this.names.length) {
      this.codesInBatch = new Int32Array(2 * this.names.length).fill(-1);
    }
    const { codes, codesInBatch } = this;
    const used: number[] = [];
    for (let row = 0; row < numbers.length; row++) {
      const number = numbers[row]! | 0;
      let code = codesInBatch[number]!;
      if (code < 0) code = codesInBatch[number] = used.push(number) - 1;
      codes[row] = code;
    }
    for (const number of used) codesInBatch[number] = -1;
    return {
      texts: used.map((number) => this.names[number]!),
      codes: codes.subarray(0, numbers.length),
    };
  }

  /** Gives rows the positions that `--locations` lists. Says whether any row is left with none. */
  locate({ texts, codes }: TextColumn, x: Float64Array, y: Float64Array): boolean {
    const { positions } = this;
    if (!positions) return false;
    const found = texts.map((name) => positions.get(name));
    let isAnyUnknown = false;
    for (let row = 0; row < codes.length; row++) {
      const position = found[codes[row]!];
      if (position) {
        x[row] = position[0];
        y[row] = position[1];
      } else if (Number.isNaN(x[row])) isAnyUnknown = true;
    }
    return isAnyUnknown;
  }
}
