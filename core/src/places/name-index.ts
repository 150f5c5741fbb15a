import {
  type CodedTexts,
  countTexts,
  isPacked,
  type Texts,
  textAt,
} from "../columns/packed-texts.js";
import { lengthened } from "../columns/typed-arrays.js";

const UNKNOWN = -1;
/** Each thread that parses has a list of its own, and seldom starts another. */
const MAX_KNOWN_LISTS = 32;

/** Numbers sensors' names densely, in the order they are first seen. */
export class NameIndex {
  /** By slot. */
  readonly names: string[] = [];
  private readonly slotsByName = new Map<string, number>();
  /** For each packed list, the slot of each of its texts, so that none is decoded twice. */
  private readonly slotsByList = new Map<string, Int32Array>();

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
  slotsOf(
    { texts, codes }: CodedTexts,
    slots: Int32Array = new Int32Array(codes.length),
  ): Int32Array {
    const slotsByCode = this.knownSlotsOf(texts);
    for (let row = 0; row < slots.length; row++) {
      row = copyKnown(slotsByCode, codes, row, slots);
      if (row === slots.length) break;
      slots[row] = this.slotOf(textAt(texts, codes[row]!));
      slotsByCode[codes[row]!] = slots[row]!;
    }
    return slots;
  }

  private knownSlotsOf(texts: Texts): Int32Array {
    if (!isPacked(texts)) return new Int32Array(texts.length).fill(UNKNOWN);
    const known = this.slotsByList.get(texts.id);
    if (!known && this.slotsByList.size >= MAX_KNOWN_LISTS) this.slotsByList.clear();
    const slots = lengthened(known ?? new Int32Array(0), countTexts(texts), UNKNOWN);
    this.slotsByList.set(texts.id, slots);
    return slots;
  }
}

/** Returns the first row whose slot is unknown. A loop with no call in it runs several times as fast. */
function copyKnown(
  slotsByCode: Int32Array,
  codes: Int32Array,
  firstRow: number,
  slots: Int32Array,
): number {
  for (let row = firstRow; row < codes.length; row++) {
    const slot = slotsByCode[codes[row]!]!;
    if (slot < 0) return row;
    slots[row] = slot;
  }
  return codes.length;
}
