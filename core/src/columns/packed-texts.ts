import { randomUUID } from "node:crypto";

/** Texts as UTF-8 in memory that threads share: text `i` runs from `starts[i]` to `starts[i + 1]`. */
export interface PackedTexts {
  /** Lists with the same id agree as far as both go. */
  readonly id: string;
  /** Has a spare word after the last text. */
  readonly bytes: Uint8Array;
  readonly starts: Int32Array;
}

export type Texts = readonly string[] | PackedTexts;

/** As a `TextColumn`, but its texts may be packed. Those cost nothing to send to a thread. */
export interface CodedTexts {
  readonly texts: Texts;
  readonly codes: Int32Array;
}

const SPARE_BYTES = 4;
/** The most that one UTF-16 unit takes as UTF-8. */
const BYTES_PER_UNIT = 3;

/** Packs a list that only grows. What it has handed out stays valid. */
export class TextPacker {
  private readonly id = randomUUID();
  private bytes = Buffer.from(new SharedArrayBuffer(SPARE_BYTES));
  private starts = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  private count = 0;

  /** `texts` must begin with those of the call before. */
  pack(texts: readonly string[]): PackedTexts {
    for (; this.count < texts.length; this.count++) {
      const text = texts[this.count]!;
      const start = this.starts[this.count]!;
      this.reserve(start + BYTES_PER_UNIT * text.length + SPARE_BYTES);
      this.starts[this.count + 1] = start + this.bytes.write(text, start);
    }
    return { id: this.id, bytes: this.bytes, starts: this.starts.subarray(0, this.count + 1) };
  }

  private reserve(byteLength: number): void {
    const { bytes, starts } = this;
    if (byteLength > bytes.length) {
      this.bytes = Buffer.from(new SharedArrayBuffer(2 * byteLength));
      this.bytes.set(bytes);
    }
    if (this.count + 2 > starts.length) {
      this.starts = new Int32Array(new SharedArrayBuffer(2 * starts.byteLength));
      this.starts.set(starts);
    }
  }
}

export function isPacked(texts: Texts): texts is PackedTexts {
  return "starts" in texts;
}

export function countTexts(texts: Texts): number {
  return isPacked(texts) ? texts.starts.length - 1 : texts.length;
}

export function textAt(texts: Texts, index: number): string {
  if (!isPacked(texts)) return texts[index]!;
  const { bytes, starts } = texts;
  const start = starts[index]!;
  return Buffer.from(bytes.buffer, bytes.byteOffset + start, starts[index + 1]! - start).toString();
}

export function unpack(texts: PackedTexts): string[] {
  return Array.from({ length: countTexts(texts) }, (_, index) => textAt(texts, index));
}

/** The texts from `first` to before `end`, with no copy. */
export function slicePacked({ id, bytes, starts }: PackedTexts, first: number, end: number) {
  return { id: `${id} from ${first}`, bytes, starts: starts.subarray(first, end + 1) };
}
