import { silentLogger } from "@windrow/core/logger";
import { compareWindowRows, naiveWindows } from "@windrow/testdata/oracle";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { aggregators, fromItems, runOnBatches } from "../../../src/index.js";
import { foldByKey } from "../../../src/operators/primitives/keyed-panes.js";

const reading = fc.record({
  time: fc.integer({ min: -3000, max: 3000 }),
  x: fc.integer({ min: 0, max: 2 }),
  y: fc.integer({ min: 0, max: 1 }),
  value: fc.integer({ min: -200, max: 200 }).map((tenths) => tenths / 10),
});
const tenthsOfSecond = fc.integer({ min: 1, max: 20 }).map((count) => count * 100);
const unpacked = { ...aggregators.extent, width: undefined };

const windowRows = (readings, aggregator, { windowMs, slideMs }, lateness) =>
  readings
    .withEventTime(({ time }) => time, { batch: "100ms", lateness })
    .map(({ x, y, value }) => [[x, y], value])
    .aggregateByKeyAndWindow(aggregator, windowMs, slideMs)
    .map(([[x, y], { range, ...rest }], { startMs, endMs }) => ({
      window_start: startMs + 0,
      window_end: endMs,
      x,
      y,
      variability: range,
      ...rest,
    }));

describe.each([
  ["packed", aggregators.extent],
  ["object", unpacked],
])("keyed windows of %s states", (_kind, aggregator) => {
  const windowing = fc.record({ windowMs: tenthsOfSecond, slideMs: tenthsOfSecond });
  const readings = fc.array(reading, { maxLength: 80, size: "max" });
  const expected = (all, settings) =>
    naiveWindows(all, settings).map((row) => ({ ...row, window_start: row.window_start + 0 }));

  it("equal the oracle's for a backlog in any order", () =>
    fc.assert(
      fc.asyncProperty(readings, windowing, async (all, settings) => {
        const rows = await windowRows(fromItems(all), aggregator, settings).collect();
        expect(rows.sort(compareWindowRows)).toEqual(expected(all, settings));
      }),
    ));

  it("equal the oracle's as the watermark moves", () =>
    fc.assert(
      fc.asyncProperty(readings, windowing, async (all, settings) => {
        const arrivalOf = ({ time, value }) => time + 20 * value;
        const batches = all.toSorted((a, b) => arrivalOf(a) - arrivalOf(b)).map((one) => [one]);
        const pipeline = (stream) => windowRows(stream, aggregator, settings, "800ms");
        const rows = await runOnBatches(batches, pipeline, { logger: silentLogger });
        expect(rows.flat().sort(compareWindowRows)).toEqual(expected(all, settings));
      }),
    ));

  it("give a late reading to the windows that are still open", () =>
    fc.assert(
      fc.asyncProperty(readings, windowing, async (all, settings) => {
        const arrivalOf = ({ time, value }) => time + 50 * value;
        const arrivals = all.toSorted((a, b) => arrivalOf(a) - arrivalOf(b));
        const beforeClosing = (endMs) => {
          const closer = arrivals.findIndex(({ time }) => time >= endMs);
          return closer < 0 ? arrivals : arrivals.slice(0, closer);
        };
        const ends = new Set(expected(all, settings).map((row) => row.window_end));
        const inTime = [...ends].flatMap((endMs) =>
          expected(beforeClosing(endMs), settings).filter((row) => row.window_end === endMs),
        );
        const pipeline = (stream) => windowRows(stream, aggregator, settings, 0);
        const batches = arrivals.map((one) => [one]);
        const rows = await runOnBatches(batches, pipeline, { logger: silentLogger });
        expect(rows.flat().sort(compareWindowRows)).toEqual(inTime);
      }),
    ));
});

describe("a slide", () => {
  it("takes as many merges in a long window as in a short one", async () => {
    async function mergesPerSlide(window) {
      let merges = 0;
      const max = (a, b) => {
        merges++;
        return Math.max(a, b);
      };
      const batches = Array.from({ length: 1500 }, (_, at) => [["key", at % 7]]);
      await runOnBatches(batches, (stream) => stream.reduceByKeyAndWindow(max, window));
      return merges / batches.length;
    }
    expect(await mergesPerSlide("10s")).toBeLessThanOrEqual(3);
    expect(await mergesPerSlide("5m")).toBeLessThanOrEqual(3);
  });

  it("frees the keys that leave", () => {
    const windowing = { windowMs: 3, slideMs: 1, paneMs: 1 };
    const step = foldByKey(aggregators.count, windowing).start({});
    for (let endMs = 1; endMs < 1000; endMs++) {
      step.add({ endMs, items: [[`key ${endMs}`, 1]] });
      Array.from(step.advance({ completeMs: endMs }));
    }
    expect(step.save().panes.keys.length).toBeLessThanOrEqual(4);
  });
});
