import { type ByteSpan, ByteWriter, compareSpans } from "@windrow/core/columns";
import { writeKey } from "../encoding/json-text.js";
import { writeOrder } from "../encoding/value-order.js";
import { writeValue } from "../encoding/values.js";
import type { Step } from "../job.js";
import { Groups } from "../shuffle/groups.js";
import { PairBuffer } from "../shuffle/pair-buffer.js";
import { copyPairs, type PairWriter, TAB } from "../shuffle/pairs.js";
import type { Sink } from "./job-caller.js";
import { excerpt, type JobCaller } from "./job-caller.js";
import { sortsValues } from "./stages.js";

/** The map side of the shuffle: whenever its buffer is full, it sorts, combines and spills it. */
export class ShuffleSink implements Sink {
  private readonly buffer = new PairBuffer();
  private readonly key = new ByteWriter();
  private readonly value = new ByteWriter();
  private readonly isSorted: boolean;

  constructor(
    private readonly caller: JobCaller,
    private readonly step: Step,
    private readonly runs: PairWriter,
    private readonly bufferBytes: number,
  ) {
    this.isSorted = sortsValues(step);
  }

  readonly emit = (key: unknown, value: unknown): void => {
    this.encodeKey(key);
    if (this.isSorted) {
      const { sortBy } = this.step;
      this.key.byte(TAB);
      writeOrder(this.key, sortBy ? sortBy.call(this.caller.job, value) : value);
    }
    this.buffer.add(this.key.span(), value);
    if (this.buffer.sizeBytes >= this.bufferBytes) this.finish();
  };

  finish(): void {
    if (this.buffer.pairCount === 0) return;
    const pairs = this.buffer.sorted();
    if (this.step.combiner && !this.isSorted) this.combine(new Groups(pairs));
    else copyPairs(pairs, this.runs);
    this.runs.endRun();
    this.buffer.clear();
  }

  private combine(groups: Groups): void {
    const { caller, step } = this;
    let given: unknown;
    const emit = (key: unknown, value: unknown) => {
      if (key !== given && compareSpans(this.encodeKey(key), groups.encodedKey()) !== 0) {
        const changed = excerpt(this.key.span().toString());
        throw new TypeError(`it yielded the key ${changed}, but a combiner must keep its key`);
      }
      this.value.length = 0;
      writeValue(this.value, value);
      this.runs.write(groups.encodedKey(), this.value.span());
    };
    caller.hook(step, "combinerInit", refusePairs);
    while (groups.advance()) {
      given = groups.key();
      caller.group(step, "combiner", given, groups, emit);
    }
    caller.hook(step, "combinerFinal", refusePairs);
  }

  private encodeKey(key: unknown): ByteSpan {
    this.key.length = 0;
    writeKey(this.key, key);
    return this.key.span();
  }
}

function refusePairs(): never {
  throw new TypeError("it has no key to keep, so it must yield nothing");
}
