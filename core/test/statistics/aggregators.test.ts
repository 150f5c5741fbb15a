import fc from "fast-check";
import { describe, expect, it } from "vitest";
import * as linear from "../../src/statistics/aggregators.js";
import * as circular from "../../src/statistics/circular.js";
import { SlotStates } from "../../src/statistics/slot-states.js";
import { summarizeColumn } from "../../src/statistics/summarize-column.js";

const all = { ...linear, ...circular };
const stateOf = (aggregator, values) =>
  values.reduce((state, value) => aggregator.add(state, value), aggregator.start());
const resultOf = (aggregator, values) => aggregator.result(stateOf(aggregator, values));
const throughJson = (state) => JSON.parse(JSON.stringify(state));
const nearBillion = [4, 7, 13, 16].map((offset) => 1e9 + offset);

describe("aggregators", () => {
  it.each([
    ["count", [], 0],
    ["count", [5, 5], 2],
    ["sum", [], 0],
    ["sum", [1e100, 1, -1e100], 1],
    ["sum", Array(10).fill(0.1), 1],
    ["sum", [1, Infinity], Infinity],
    ["mean", [], NaN],
    ["mean", [0.1, 0.2, 0.3], 0.2],
    ["mean", nearBillion, 1e9 + 10],
    ["min", [], NaN],
    ["min", [3, 2], 2],
    ["max", [-3, -2], -2],
    ["range", [], NaN],
    ["range", [12.3, 4.1], 8.2],
    ["extent", [12.3, 5, 4.1], { count: 3, min: 4.1, max: 12.3, range: 8.2 }],
    ["stddev", nearBillion, Math.sqrt(22.5)],
    ["sampleStddev", nearBillion, Math.sqrt(30)],
    ["sampleStddev", [1], NaN],
    ["turbulenceIntensity", [8, 12], 0.2],
    ["turbulenceIntensity", [-1, 1], NaN],
    ["circularMean", [350, 10], 0],
    ["circularMean", [340, -10], 345],
    ["circularMean", [0, 180], NaN],
    ["circularMean", [], NaN],
    ["circularRange", [350, 10], 20],
    ["circularRange", [360, 0, 720], 0],
    ["circularRange", [10.1, 10.3], 0.2],
    ["circularRange", [0, 100, 260], 200],
    ["circularRange", [], NaN],
  ])("%s of %j is %j", (name, values, expected) => {
    expect(resultOf(all[name], values)).toEqual(expected);
  });

  it.each(Object.keys(all))("%s merges pieces that have been through JSON", (name) => {
    const aggregator = all[name];
    const pieces = fc.array(fc.array(fc.integer({ min: 1, max: 170 })), { minLength: 1 });
    fc.assert(
      fc.property(pieces, (lists) => {
        const states = lists.map((values) => throughJson(stateOf(aggregator, values)));
        const before = structuredClone(states);
        const merged = states.reduce((a, b) => aggregator.merge(a, b), aggregator.start());
        const whole = resultOf(aggregator, lists.flat());
        const expected = Number.isFinite(whole) ? expect.closeTo(whole, 7) : whole;
        expect(aggregator.result(merged)).toEqual(expected);
        expect(states).toEqual(before);
      }),
    );
  });
});

describe("a column's summary", () => {
  it("has the states of one value at a time, and skips nulls", () => {
    const value = fc.oneof(fc.constant(NaN), fc.double({ min: -1e3, max: 1e3, noNaN: true }));
    fc.assert(
      fc.property(fc.array(value), (values) => {
        const column = Float64Array.from(values, (number) => number + 0);
        const known = [...column].filter((number) => !Number.isNaN(number));
        const near = (state) => state.map((number) => expect.closeTo(number, 6));
        const { total, extremes, moments } = summarizeColumn(column);
        expect(extremes).toEqual(stateOf(linear.extent, known));
        expect(total).toEqual(near(stateOf(linear.sum, known)));
        expect(moments).toEqual(near(stateOf(linear.stddev, known)));
      }),
    );
  });

  it("does not cancel far from zero", () => {
    expect(summarizeColumn(Float64Array.from(nearBillion)).moments).toEqual([4, 1e9 + 10, 90]);
  });
});

it.each(["count", "mean", "max", "range", "stddev"])("slot states give each slot's %s", (name) => {
  const aggregator = { ...linear }[name];
  const row = fc.tuple(fc.nat(4), fc.oneof(fc.constant(NaN), fc.integer({ min: -99, max: 99 })));
  const statesOf = (rows) => {
    const states = new SlotStates(aggregator).reserve(5);
    states.add(
      Int32Array.from(rows, ([slot]) => slot),
      Float64Array.from(rows, ([, value]) => value),
    );
    return states;
  };
  fc.assert(
    fc.property(fc.array(row), fc.array(row), (some, others) => {
      const states = statesOf(some);
      const backwards = Int32Array.of(4, 3, 2, 1, 0);
      states.merge(backwards, statesOf(others).statesOf(backwards));
      const known = [...some, ...others].filter(([, value]) => !Number.isNaN(value));
      const expected = [0, 1, 2, 3, 4]
        .map((slot) => known.filter(([it]) => it === slot).map(([, value]) => value))
        .map((values) => resultOf(aggregator, values))
        .map((result) => (Number.isNaN(result) ? result : expect.closeTo(result, 9)));
      expect([...states.results()]).toEqual(expected);
    }),
  );
});
