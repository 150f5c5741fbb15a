import { describe, expect, it, vi } from "vitest";
import { aggregators, fromItems, run, runOnBatches } from "../../src/index.js";

const add = (a, b) => a + b;
const sorted = (stream) => stream.sortBy((item) => item);
const ones = (stream) => stream.map((key) => [key, 1]);
const sumOfAll = (values, total = 0) => values.reduce(add, total);

/** Batches are written "1 2|3||4", and a pair as "a:1". */
const parse = (text) =>
  text.split("|").map((batch) => batch.split(" ").filter(Boolean).map(parseItem));
const parseItem = (text) =>
  text.includes(":") ? text.split(":").map(parseItem) : Number.isNaN(+text) ? text : +text;

describe("operators on a manual clock", () => {
  it.each([
    ["map", (s) => s.map((n) => n * 2), "1 2||3", "2 4||6"],
    [
      "map's batch",
      (s) => s.map((_, time) => [time.startMs, time.endMs]),
      "a|b",
      "0:1000|1000:2000",
    ],
    ["flatMap", (s) => s.flatMap((n) => Array(n).fill(n)), "0 2|1", "2 2|1"],
    ["filter", (s) => s.filter((n) => n % 2), "1 2 3|4", "1 3|"],
    ["union", (s) => sorted(s.union(s.map((n) => -n))), "1|2 3", "-1 1|-3 -2 2 3"],
    ["union of three", (s) => s.union(s, s).count(), "a|a b", "3|6"],
    ["count", (s) => s.count(), "a b||c", "2|0|1"],
    ["reduce", (s) => s.reduce(add), "1 2||0", "3||0"],
    ["aggregate", (s) => s.aggregate(aggregators.circularRange), "350 10", "20"],
    ["countByValue", (s) => sorted(s.countByValue()), "b a b|a|", "a:1 b:2|a:1|"],
    ["reduceByKey", (s) => sorted(s.reduceByKey(add)), "a:1 b:2 a:3|b:1", "a:4 b:2|b:1"],
    ["groupByKey", (s) => s.groupByKey().mapValues((all) => all.join("+")), "a:1 a:2", "a:1+2"],
    ["sortBy", (s) => s.sortBy((n) => n, { descending: true }), "2 10 1", "10 2 1"],
    ["top", (s) => s.top(2), "2 10 1|5|", "10 2|5|"],
    ["top with ties", (s) => s.top(2, ([, n]) => n), "c:1 b:1 d:2 a:1", "d:2 a:1"],
    [
      "transform",
      (s) => s.transform((items) => [...items.reverse(), "end"]),
      "1 2|",
      "2 1 end|end",
    ],
    ["window", (s) => s.window("2s"), "1|2|3|", "1|1 2|2 3|3"],
    ["window, slid", (s) => s.window("3s", "2s"), "1|2|3|4|5", "1|1 2 3|3 4 5"],
    ["window, cut short", (s) => s.window("2s", "2s"), "1|2|3", "1 2|3"],
    ["window with gaps", (s) => s.window("1s", "2s"), "1|2|3|4", "1|3"],
    ["window of windows", (s) => s.window("2s", "2s").countByWindow("4s"), "a|a|a||a|", "2|3|2"],
    ["countByWindow", (s) => s.countByWindow("2s"), "a a|a||", "2|3|1|0"],
    ["reduceByWindow", (s) => s.reduceByWindow(Math.max, "2s"), "9|1|2||", "9|9|2|2|"],
    [
      "reduceByKeyAndWindow, whose keys leave with their last value",
      (s) => sorted(s.reduceByKeyAndWindow(add, "2s")),
      "a:1|a:2 b:0|||",
      "a:1|a:3 b:0|a:2 b:0||",
    ],
    [
      "aggregateByKeyAndWindow",
      (s) => s.aggregateByKeyAndWindow(aggregators.range, "3s"),
      "a:12.3|a:4.1|a:5||",
      "a:0|a:8.2|a:8.2|a:0.9|a:0",
    ],
    [
      "updateStateByKey",
      (s) => sorted(ones(s).updateStateByKey(sumOfAll)),
      "a a||b a",
      "a:2|a:2|a:3 b:1",
    ],
    [
      "updateStateByKey with expiry",
      (s) => ones(s).updateStateByKey(sumOfAll, { expireAfter: "2s" }),
      "a||a|||a",
      "a:1|a:1|a:2|a:2||a:1",
    ],
    [
      "updateStateByKey that forgets",
      (s) => ones(s).updateStateByKey((all, n) => (all.length ? sumOfAll(all, n) : undefined)),
      "a|a||a",
      "a:1|a:2||a:1",
    ],
  ])("%s", async (_name, pipeline, input, output) => {
    expect(await runOnBatches(parse(input), pipeline)).toEqual(parse(output));
  });

  it("joins batches that end together, whatever their length", async () => {
    const pipeline = (s) => s.window("2s").join(s.filter(([, n]) => n > 2));
    expect(await runOnBatches(parse("a:1 b:2|a:3 c:0"), pipeline)).toEqual([
      [],
      [
        ["a", [1, 3]],
        ["a", [3, 3]],
      ],
    ]);
  });

  it("lets a result keep the state of its own key", async () => {
    const keeping = { ...aggregators.count, result: (state) => ({ state }) };
    expect(await runOnBatches(parse("a:0 a:0 b:0"), (s) => s.aggregateByKey(keeping))).toEqual([
      [
        ["a", { state: [2] }],
        ["b", { state: [1] }],
      ],
    ]);
  });

  it("takes an operator that is only a value", async () => {
    const numbered = {
      start() {
        let count = 0;
        return {
          add: (slice) => [{ ...slice, items: slice.items.map((item) => [item, ++count]) }],
        };
      },
    };
    expect(await runOnBatches(parse("a|b"), (s) => s.pipe(numbered))).toEqual(parse("a:1|b:2"));
  });

  it.each([
    [(s) => s.window("1600ms", "700ms"), /whole number of 1s batches.*batch: "100ms"/],
    [(s) => s.window("soon"), /length is "soon"/],
    [(s) => s.union(s.window("2s", "2s")), /every 1s in arrival time.*every 2s/],
    [(s) => s.union(s.withEventTime(Number)), /arrival time.*event time/],
    [(s) => s.top(-1), /top was given -1/],
    [(s) => s.repartition(0), /1 or more/],
  ])("refuses %s", (pipeline, message) => {
    expect(() => pipeline(fromItems([]))).toThrow(message);
  });
});

describe("bounded data", () => {
  const range = (length) => Array.from({ length }, (_, at) => at);

  it("is one batch, however many slices it takes", async () => {
    expect(await fromItems(range(10_000)).count().collect()).toEqual([10_000]);
    expect(await fromItems(range(10_000)).collect()).toEqual(range(10_000));
    expect(await fromItems([]).count().collect()).toEqual([0]);
  });

  it("is read only as far as take needs", async () => {
    function* endless() {
      for (let n = 0; ; n++) yield n;
    }
    expect(await fromItems(endless()).take(3)).toEqual([0, 1, 2]);
    expect(await fromItems([1]).take(3)).toEqual([1]);
  });

  it("is sampled evenly, and the same for the same seed", async () => {
    const numbers = fromItems(range(10_000));
    const sample = await numbers.takeSample(1000, { seed: 1 });
    expect(new Set(sample).size).toBe(1000);
    expect(Math.abs(sample.reduce(add) / 1000 - 5000)).toBeLessThan(300);
    expect(await numbers.takeSample(1000, { seed: 1 })).toEqual(sample);
    expect(await numbers.takeSample(1000, { seed: 2 })).not.toEqual(sample);
  });

  it("is computed once when cached, and still joins other streams", async () => {
    const toPair = vi.fn((key) => [key, 1]);
    const cached = fromItems(["a"]).map(toPair).cache();
    await cached.collect({ clock: () => 0 });
    const joined = cached.join(fromItems([["a", 2]]));
    expect(await joined.collect({ clock: () => 5000 })).toEqual([["a", [1, 2]]]);
    expect(toPair).toHaveBeenCalledTimes(1);
  });

  it("keeps its event times when cached", async () => {
    const cached = fromItems([0, 500, 7000]).withEventTime(Number).cache();
    expect(await cached.countByWindow("2s").collect()).toEqual([2, 2, 1, 1]);
  });
});

describe("a run", () => {
  it("computes a stream once for all its outputs", async () => {
    const double = vi.fn((n) => n * 2);
    const doubled = fromItems([1, 2]).map(double);
    const seen = [];
    const note = ({ items }) => seen.push(items);
    const summary = await run([doubled.forEachBatch(note), doubled.count().forEachBatch(note)]);
    expect(seen).toEqual([[2, 4], [2]]);
    expect(double).toHaveBeenCalledTimes(2);
    expect(summary).toEqual({ items: 2, rejected: 0, late: 0 });
  });

  it("gives its batches, and its failure, to for await", async () => {
    const stream = fromItems([0, 1000, 2000])
      .withEventTime(Number)
      .transform((items) => {
        if (items[0] === 2000) throw new Error("Too far.");
        return items;
      });
    const batches = [];
    const reading = async () => {
      for await (const batch of stream) batches.push(batch);
    };
    await expect(reading()).rejects.toThrow("Too far.");
    expect(batches).toEqual([
      { startMs: 0, endMs: 1000, items: [0] },
      { startMs: 1000, endMs: 2000, items: [1000] },
    ]);
  });

  it("refuses a stream in place of an output", async () => {
    await expect(run([fromItems([])])).rejects.toThrow(/end each stream with one/);
  });
});
