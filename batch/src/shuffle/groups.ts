import { type ByteSpan, ByteWriter } from "../encoding/bytes.js";
import { readValue } from "../encoding/values.js";
import { type PairCursor, TAB } from "./pairs.js";

/** Walks sorted pairs one key at a time, as a combiner or a reducer takes them. */
export class Groups {
  /** Changes with each key, which is how a key's values know that their turn is over. */
  turn = 0;
  private readonly keyText = new ByteWriter();
  private hasPair: boolean;

  constructor(private readonly pairs: PairCursor) {
    this.hasPair = pairs.advance();
  }

  /** Moves to the next key, past whatever values of this one were left unread. */
  advance(): boolean {
    if (this.turn++ > 0) while (this.hasValue()) this.hasPair = this.pairs.advance();
    if (!this.hasPair) return false;
    const { bytes, start, end } = this.pairs.key;
    let keyEnd = start;
    while (keyEnd < end && bytes[keyEnd] !== TAB) keyEnd++;
    this.keyText.length = 0;
    this.keyText.copy(bytes, start, keyEnd);
    return true;
  }

  encodedKey(): ByteSpan {
    return this.keyText.span();
  }

  key(): unknown {
    return JSON.parse(this.encodedKey().toString());
  }

  values(): Iterable<unknown> {
    return new Values(this);
  }

  hasValue(): boolean {
    if (!this.hasPair) return false;
    if (this.pairs.repeatsKey) return true;
    const { bytes, start, end } = this.pairs.key;
    const { bytes: key, length } = this.keyText;
    const isKeySized =
      start + length === end || (start + length < end && bytes[start + length] === TAB);
    if (!isKeySized) return false;
    // Neighbouring keys differ towards the end.
    for (let i = length - 1; i >= 0; i--) if (key[i] !== bytes[start + i]) return false;
    return true;
  }

  takeValue(): unknown {
    const value = readValue(this.pairs.value);
    this.hasPair = this.pairs.advance();
    return value;
  }
}

class Values implements IterableIterator<unknown> {
  private readonly turn: number;
  private hasEnded = false;

  constructor(private readonly groups: Groups) {
    this.turn = groups.turn;
  }

  /** A second walk would find no values, and give a wrong answer without a word. */
  [Symbol.iterator](): this {
    if (!this.hasEnded && this.turn === this.groups.turn) return this;
    throw new TypeError("a key's values can be walked only once; keep them with [...values]");
  }

  next(): IteratorResult<unknown> {
    const { groups } = this;
    const done = this.turn !== groups.turn || !groups.hasValue();
    this.hasEnded = done;
    return { done, value: done ? undefined : groups.takeValue() } as IteratorResult<unknown>;
  }
}
