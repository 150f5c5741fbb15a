import { expect, test } from "vitest";
import { Job, testJob } from "../src/index.js";
import { Combine } from "../src/jobs/combine.js";

class Count extends Job {
  *mapper(_key, key) {
    this.incrementCounter("rows", "mapped");
    yield [key, 1];
  }
  *combiner(key, counts) {
    this.incrementCounter("keys", "combined");
    yield* this.reducer(key, counts);
  }
  *reducer(key, counts) {
    yield [key, [...counts].reduce((a, b) => a + b)];
  }
}

class Collect extends Job {
  *reducer(key, values) {
    yield [key, [...values]];
  }
}

test.each([0, 1, 3])("runs the combiner %i times in each of two mappers", async (combinerRuns) => {
  const { pairs, counters } = await testJob(Count, ["a", "a", "b", "a"], { combinerRuns });
  expect(pairs).toEqual([
    ["a", 3],
    ["b", 1],
  ]);
  expect(counters.rows.mapped).toBe(4);
  expect(counters.keys?.combined ?? 0).toBe(3 * combinerRuns);
});

test("keys sort as their canonical JSON, and objects group whatever their order", async () => {
  const keys = [2, 10, "～", "😀", { a: 1, b: 2 }, { b: 2, a: 1 }, "a\tb", "a\nb", "a\rb", ""];
  const { pairs } = await testJob(Count, keys);
  const sorted = ["", "😀", "～", "a\nb", "a\rb", "a\tb", 10, 2];
  expect(pairs).toEqual([...sorted.map((key) => [key, 1]), [{ a: 1, b: 2 }, 2]]);
});

test("mixes up the values of a step that does not sort them", async () => {
  const values = [...Array(20).keys()];
  const [[, found]] = (await testJob(Collect, values)).pairs;
  expect(found).not.toEqual(values);
  expect(found.toSorted((a, b) => a - b)).toEqual(values);
});

test("sorts values by size, not as text", async () => {
  class Sorted extends Collect {
    sortValues = true;
  }
  const numbers = [-10, -2, 0, 0.5, 2, 10];
  const values = [null, false, true, ...numbers, "", "a", "a b", "～", "😀", [], [2], [2, 1], [10]];
  expect((await testJob(Sorted, values.toReversed())).pairs).toEqual([[null, values]]);
});

test("runs every hook of every step, map-only ones too", async () => {
  class Hooks extends Job {
    steps() {
      const say = (word) => () => [[word, 0]];
      return [
        { mapperInit: say("a"), mapperFinal: say("b") },
        { reducerInit: say("c"), reducerFinal: say("d") },
        { mapper: (key) => [[key.toUpperCase(), 1]], mapperFinal: say("e") },
      ];
    }
  }
  const { pairs } = await testJob(Hooks, []);
  expect(pairs.map(([key]) => key).join("")).toBe("CABDe");
});

test("gives records to a columnMapper, and options to the job", async () => {
  const rows = [3, 5].map((variability) => ({ x: 1, y: 2, variability }));
  expect((await testJob(Combine, rows, { options: { using: "max" } })).pairs).toEqual([
    [[1, 2], 5],
  ]);
  await expect(testJob(Combine, rows, { options: { use: "max" } })).rejects.toThrow(
    'no option "use"; its options are field, using',
  );
});

test.each([
  [{ combiner: (key) => [[`${key}1`, 1]] }, 'yielded the key "null1", but a combiner must keep'],
  [{ reducer: (key, values) => [[key, [...values, ...values]]] }, "can be walked only once"],
  [{ mapper: () => ["ab"] }, 'it must yield [key, value], not "ab"'],
  [{ mapper: async () => {} }, "must be a generator"],
  [{ mapper: () => [["key", undefined]] }, 'mapper failed on "row": undefined was yielded'],
  [{ output: "text", mapper: () => [["a\tb", 1]] }, 'a key cannot hold "\\t"'],
  [{ output: "text", mapper: () => [[null, "a\rb"]] }, 'a value cannot hold "\\r"'],
  [{ mapper: () => [], mapper_final: () => [] }, "has mapper_final, which is never called"],
  [{ map: () => [] }, "has a step with no mapper, combiner or reducer"],
])("explains the mistake in job %#", async (members, message) => {
  class Mistaken extends Job {}
  Object.assign(Mistaken.prototype, members);
  await expect(testJob(Mistaken, ["row"])).rejects.toThrow(message);
});

test("refuses a constructor that would lose the job's options and counters", async () => {
  class Forgetful extends Count {
    constructor() {
      super();
      this.seen = 0;
    }
  }
  await expect(testJob(Forgetful, [])).rejects.toThrow("must hand its argument to super()");
});

test("a constructor that hands its argument on keeps the job's counters", async () => {
  class Careful extends Count {
    constructor(settings) {
      super(settings);
      this.seen = 0;
    }
  }
  expect((await testJob(Careful, ["a"])).counters.rows).toEqual({ mapped: 1 });
});

test.each([1, 2, 3])(
  "sortValues on a job holds for each of its steps, with seed %i",
  async (seed) => {
    class Joined extends Job {
      sortValues = true;
      steps() {
        return [
          { mapper: this.byParity, reducer: this.join },
          { mapper: this.together, reducer: this.join },
        ];
      }
      *byParity(_, line) {
        yield [line % 2, line];
      }
      *together(_, text) {
        yield [0, text];
      }
      *join(key, values) {
        yield [key, [...values].join("")];
      }
    }
    expect((await testJob(Joined, [..."58214763"], { seed })).pairs).toEqual([[0, "13572468"]]);
  },
);
