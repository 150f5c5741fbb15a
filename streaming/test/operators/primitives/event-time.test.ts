import { silentLogger as logger } from "@windrow/core/logger";
import { describe, expect, it } from "vitest";
import { fromItems, runOnBatches } from "../../../src/index.js";

const byTime = (stream, options) => stream.withEventTime((time) => time, options);
const starts = (stream) => stream.map((count, { startMs }) => [startMs + 0, count]);

describe("event time", () => {
  it("floors times before 1970", async () => {
    const times = byTime(fromItems([-1, 0, 20_000, 120_000]), { batch: "20s" });
    expect(await starts(times.count()).collect()).toEqual([
      [-20_000, 1],
      [0, 1],
      [20_000, 1],
      [120_000, 1],
    ]);
  });

  it("slides a window that the slide does not divide", async () => {
    const windows = byTime(fromItems([1500]), { batch: "100ms" }).countByWindow("1600ms", "700ms");
    expect((await starts(windows).collect()).map(([start]) => start)).toEqual([0, 700, 1400]);
  });

  it("steps over a gap of centuries", async () => {
    const windows = byTime(fromItems([0, 1e13])).countByWindow("2s");
    expect(await windows.collect()).toEqual([1, 1, 1, 1]);
  });

  it("hands over and counts what comes after its batch is complete", async () => {
    const late = [];
    const options = { logger, onLate: (item) => late.push(item) };
    const output = await runOnBatches(
      [
        [100, 2500],
        [900, 1100],
      ],
      byTime,
      options,
    );
    expect(output).toEqual([[100], [1100], [2500]]);
    expect(late).toEqual([900]);
  });

  it("gives a late item to the windows that are still open", async () => {
    const pipeline = (stream) => byTime(stream).window("3s");
    const output = await runOnBatches([[100, 2500], [900]], pipeline, { logger });
    expect(output).toEqual([[100], [100, 900], [100, 900, 2500], [2500], [2500]]);
  });

  it("is not thrown by one time far in the future", async () => {
    const output = await runOnBatches([[0], [86_400_000], [1000], [2000]], byTime, { logger });
    expect(output).toEqual([[0], [1000], [2000], [86_400_000]]);
  });

  it("waits for the slower of two streams", async () => {
    const pipeline = (stream) => {
      const side = (name) => stream.filter(([of]) => of === name).withEventTime(([, time]) => time);
      return side("fast").union(side("slow")).count();
    };
    const input = [[["fast", 0]], [["fast", 9000]], [["slow", 0]], [["slow", 9000]]];
    expect(await runOnBatches(input, pipeline)).toEqual([[2], [2]]);
  });

  it("expires a state across batches that never existed", async () => {
    const counts = byTime(fromItems([0, 1000, 60_000]))
      .map(() => ["key", 1])
      .updateStateByKey((ones, total = 0) => total + ones.length, { expireAfter: "10s" });
    expect((await counts.collect()).map(([, total]) => total)).toEqual([1, 2, 1]);
  });

  it("takes dates and ISO text, and rejects what is no time", async () => {
    const rejected = [];
    const times = [new Date(1000), "1970-01-01 00:00:02", "soon", null, NaN, 1e18];
    const options = { logger, onRejected: ({ item }) => rejected.push(item) };
    expect(await byTime(fromItems(times)).collect(options)).toEqual(times.slice(0, 2));
    expect(rejected).toEqual(times.slice(2));
  });

  it("fails if no item has a time", async () => {
    const collecting = byTime(fromItems(["soon"])).collect({ logger });
    await expect(collecting).rejects.toThrow(/No item has an event time/);
  });
});
