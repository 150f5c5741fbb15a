import { ByteSpan, ByteWriter, compareBytes } from "@windrow/core/columns";
import { takeValue } from "../encoding/values.js";
import { type PairCursor, TAB } from "./pairs.js";

/** Walks sorted pairs one key at a time, as a combiner or a reducer takes them. */
export class Groups {
  /** Changes with each key, so that an iterator over an earlier key's values ends. */
  turn = 0;
  private readonly keyText = new ByteWriter();
  private readonly unread = new ByteSpan();
  private hasPair: boolean;
  /** Whether the cursor is still on a span of the current key. */
  private isOnKey = false;

  constructor(private readonly pairs: PairCursor) {
    this.hasPair = pairs.advance();
  }

  /** Moves to the next key, past whatever values of this one were left unread. */
  advance(): boolean {
    this.turn++;
    while (this.isOnKey) this.nextSpan();
    if (!this.hasPair) return false;
    const { bytes, start, end } = this.pairs.key;
    let keyEnd = start;
    while (keyEnd < end && bytes[keyEnd] !== TAB) keyEnd++;
    this.keyText.length = 0;
    this.keyText.copy(this.pairs.key, start, keyEnd);
    this.enterSpan();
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
    if (this.isOnKey && this.unread.start === this.unread.end) this.nextSpan();
    return this.isOnKey;
  }

  takeValue(): unknown {
    return takeValue(this.unread);
  }

  private nextSpan(): void {
    this.hasPair = this.pairs.advance();
    if (this.hasPair && this.continuesKey()) this.enterSpan();
    else this.isOnKey = false;
  }

  private enterSpan(): void {
    const { values } = this.pairs;
    this.unread.set(values, values.start, values.end);
    this.isOnKey = true;
  }

  private continuesKey(): boolean {
    const { key } = this.pairs;
    const { length } = this.keyText;
    const keyEnd = key.start + length;
    const isKeySized = keyEnd === key.end || (keyEnd < key.end && key.bytes[keyEnd] === TAB);
    return isKeySized && compareBytes(key.view, key.start, this.keyText.view, 0, length) === 0;
  }
}

class Values implements IterableIterator<unknown> {
  private readonly turn: number;
  private hasEnded = false;

  constructor(private readonly groups: Groups) {
    this.turn = groups.turn;
  }

  /** A second walk would find no values, and silently give a wrong answer. */
  [Symbol.iterator](): this {
    if (!this.hasEnded && this.turn === this.groups.turn) return this;
    throw new TypeError("a key's values can be walked only once; keep them with [...values]");
  }

  next(): IteratorResult<unknown> {
    const { groups } = this;
    const done = this.turn !== groups.turn || !groups.hasValue();
    this.hasEnded = done;
    // In this order, V8 knows the object for one of its own iterators' results.
    return { value: done ? undefined : groups.takeValue(), done } as IteratorResult<unknown>;
  }
}
