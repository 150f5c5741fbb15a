import { Job } from "windrow/batch";

/** Each line of input stands for --pairs pairs. With no combiner, all of them are shuffled. */
export default class Flood extends Job {
  pairs = this.option("pairs", 1);
  hasOneKey = this.option("one-key", false);
  keyCount = 0;
  valueCount = 0;

  steps() {
    return [
      { mapper: this.flood, reducer: this.count, reducerFinal: this.counts, reducers: 64 },
      { reducer: this.add },
    ];
  }

  *flood(_key, line) {
    const first = Number(line) * this.pairs;
    for (let id = first; id < first + this.pairs; id++) {
      yield [this.hasOneKey ? "all" : `key-${id}`, id];
    }
  }

  count(_key, values) {
    this.keyCount++;
    for (const _value of values) this.valueCount++;
  }

  *counts() {
    yield ["keys", this.keyCount];
    yield ["values", this.valueCount];
  }

  *add(name, counts) {
    yield [name, [...counts].reduce((sum, count) => sum + count)];
  }
}
