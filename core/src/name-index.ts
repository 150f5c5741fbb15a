import type { TextColumn } from "./columns.js";

/** Numbers sensors' names densely, in the order they are first seen. */
export class NameIndex {
  /** By slot. */
  readonly names: string[] = [];
  private readonly slotsByName = new Map<string, number>();

  /** The slot of a name, which is added if it is new. */
  slotOf(name: string): number {
    let slot = this.slotsByName.get(name);
    if (slot === undefined) {
      slot = this.names.push(name) - 1;
      this.slotsByName.set(name, slot);
    }
    return slot;
  }

  /** The slot of each row. No row may be null. */
  slotsOf({ texts, codes }: TextColumn): Int32Array {
    const slots = new Int32Array(codes.length);
    const slotsByCode = new Int32Array(texts.length).fill(-1);
    for (let row = 0; row < slots.length; row++) {
      const code = codes[row]!;
      if (slotsByCode[code] === -1) slotsByCode[code] = this.slotOf(texts[code]!);
      slots[row] = slotsByCode[code]!;
    }
    return slots;
  }
}
