import { type PackedTexts, type TextColumn, TextPacker } from "@windrow/core/columns";
import { NameIndex } from "@windrow/core/places";
import type { Location } from "./locations.js";

/** Numbers the sensors that a thread has seen, so that rows need no strings. */
export class SensorDictionary {
  private readonly index = new NameIndex();
  readonly names: readonly string[] = this.index.names;
  private readonly packer = new TextPacker();
  private readonly positions: Map<string, Location[1]> | undefined;
  /** By sensor number, as far as they have been looked up. */
  private readonly found: (Location[1] | undefined)[] = [];

  constructor(locations: Uint8Array | undefined) {
    const json = locations && Buffer.from(locations).toString();
    this.positions = json ? new Map(JSON.parse(json) as Location[]) : undefined;
  }

  numberOf(name: string): number {
    return this.index.slotOf(name);
  }

  /** Sensors' numbers as a column of text. */
  column(codes: Int32Array): TextColumn & { readonly packed: PackedTexts } {
    return { texts: this.names, packed: this.packer.pack(this.names), codes };
  }

  /** Gives rows the positions that `--locations` lists. Says whether any row is left with none. */
  locate({ texts, codes }: TextColumn, x: Float64Array, y: Float64Array): boolean {
    const { positions, found } = this;
    if (!positions) return false;
    while (found.length < texts.length) found.push(positions.get(texts[found.length]!));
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
