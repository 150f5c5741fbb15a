import { ByteSpan, ByteWriter } from "../encoding/bytes.js";
import { writeValue } from "../encoding/values.js";
import { KeyTable, withRoomAt } from "./key-table.js";
import type { PairCursor } from "./pairs.js";
import { sortKeys } from "./sort-keys.js";

/** Before each value lie two integers: where its key's next value is, and where it ends. */
const HEADER_BYTES = 8;
const NO_VALUE = -1;

/** Gathers pairs in memory, outside the JavaScript heap, with each key stored once. */
export class PairBuffer {
  private readonly keys = new KeyTable();
  private readonly values = new ByteWriter();
  /** Where each key's first and last values are. */
  private chains: Int32Array = new Int32Array(0);

  get sizeBytes(): number {
    return this.keys.sizeBytes + this.values.length;
  }

  add(key: ByteSpan, value: unknown): void {
    const { keys, values } = this;
    const at = values.extend(HEADER_BYTES);
    writeValue(values, value);
    values.view.setInt32(at, NO_VALUE, true);
    values.view.setInt32(at + 4, values.length, true);

    const newId = keys.size;
    const id = keys.idOf(key);
    if (id === newId) {
      this.chains = withRoomAt(this.chains, 2 * id + 1);
      this.chains[2 * id] = at;
    } else {
      values.view.setInt32(this.chains[2 * id + 1]!, at, true);
    }
    this.chains[2 * id + 1] = at;
  }

  /** A key's values come in the order they were added. Valid until the buffer changes. */
  sorted(): PairCursor {
    return new BufferCursor(this.keys, this.values, this.chains);
  }

  clear(): void {
    this.keys.clear();
    this.values.length = 0;
  }
}

class BufferCursor implements PairCursor {
  readonly key = new ByteSpan();
  readonly value = new ByteSpan();
  repeatsKey = false;
  private readonly ids: Int32Array;
  private keysDone = 0;
  private nextValue = NO_VALUE;

  constructor(
    private readonly keys: KeyTable,
    private readonly values: ByteWriter,
    private readonly chains: Int32Array,
  ) {
    this.ids = sortKeys(keys);
  }

  advance(): boolean {
    const { keys, values } = this;
    this.repeatsKey = this.nextValue !== NO_VALUE;
    if (!this.repeatsKey) {
      if (this.keysDone === this.ids.length) return false;
      const id = this.ids[this.keysDone++]!;
      this.key.set(keys.text.bytes, keys.starts[id]!, keys.starts[id + 1]!);
      this.nextValue = this.chains[2 * id]!;
    }
    const at = this.nextValue;
    this.nextValue = values.view.getInt32(at, true);
    this.value.set(values.bytes, at + HEADER_BYTES, values.view.getInt32(at + 4, true));
    return true;
  }
}
