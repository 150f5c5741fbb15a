import { ByteSpan, ByteWriter, lengthened } from "@windrow/core/columns";
import { writeValue } from "../encoding/values.js";
import { KeyTable } from "./key-table.js";
import type { PairCursor } from "./pairs.js";
import { sortKeys } from "./sort-keys.js";

/** Before each value lie two integers: where its key's next value is, and where it ends. */
const HEADER_BYTES = 8;
/** No value lies at 0, so a chain that is all zeros is empty. */
const NO_VALUE = 0;
const FIRST_VALUE_AT = 1;
/** The values of a key that has more than this are handed on in several spans. */
const SPAN_BYTES = 4096;

/** Gathers pairs in memory, outside the JavaScript heap, with each key stored once. */
export class PairBuffer {
  pairCount = 0;
  private readonly keys = new KeyTable();
  private readonly values = new ByteWriter();
  /** Where each key's first and last values are. */
  private chains: Int32Array = new Int32Array(0);
  private sortedIds: Int32Array = new Int32Array(0);

  constructor() {
    this.values.length = FIRST_VALUE_AT;
  }

  get sizeBytes(): number {
    return this.keys.sizeBytes + this.values.length;
  }

  add(key: ByteSpan, value: unknown): void {
    const { values } = this;
    const at = values.extend(HEADER_BYTES);
    writeValue(values, value);
    const { view } = values;
    view.setInt32(at, NO_VALUE, true);
    view.setInt32(at + 4, values.length, true);

    const chain = 2 * this.keys.idOf(key);
    if (chain >= this.chains.length) this.chains = lengthened(this.chains, chain + 2);
    const { chains } = this;
    if (chains[chain] === NO_VALUE) chains[chain] = at;
    else view.setInt32(chains[chain + 1]!, at, true);
    chains[chain + 1] = at;
    this.pairCount++;
  }

  /** A key's values come in the order they were added. Valid until the buffer changes. */
  sorted(): PairCursor {
    if (this.sortedIds.length !== this.keys.size) this.sortedIds = sortKeys(this.keys);
    return new BufferCursor(this.keys, this.sortedIds, this.values, this.chains);
  }

  /** Keys that have been recurring stay numbered and sorted, unless they crowd out the values. */
  clear(): void {
    const { keys, values } = this;
    if (this.pairCount < 2 * keys.size || keys.sizeBytes > values.length) {
      keys.clear();
      this.sortedIds = new Int32Array(0);
    }
    this.chains.fill(NO_VALUE);
    values.length = FIRST_VALUE_AT;
    this.pairCount = 0;
  }
}

class BufferCursor implements PairCursor {
  readonly key = new ByteSpan();
  values = new ByteSpan();
  private readonly span = new ByteWriter();
  private keysDone = 0;
  private nextValue = NO_VALUE;

  constructor(
    private readonly keys: KeyTable,
    private readonly ids: Int32Array,
    private readonly allValues: ByteWriter,
    private readonly chains: Int32Array,
  ) {}

  advance(): boolean {
    while (this.nextValue === NO_VALUE) {
      if (this.keysDone === this.ids.length) return false;
      const { text, starts } = this.keys;
      const id = this.ids[this.keysDone++]!;
      this.key.set(text, starts[id]!, starts[id + 1]!);
      this.nextValue = this.chains[2 * id]!;
    }
    this.values = this.gatherSpan();
    return true;
  }

  private gatherSpan(): ByteSpan {
    const { span, allValues } = this;
    const { view } = allValues;
    let at = this.nextValue;
    span.length = 0;
    for (; at !== NO_VALUE && span.length < SPAN_BYTES; at = view.getInt32(at, true)) {
      span.copy(allValues, at + HEADER_BYTES, view.getInt32(at + 4, true));
    }
    this.nextValue = at;
    return span.span();
  }
}
