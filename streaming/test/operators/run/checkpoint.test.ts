import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { silentLogger as logger } from "@windrow/core/logger";
import { LocalStore } from "@windrow/sinks/stores";
import { scratchFolder, writeFiles } from "@windrow/testdata/scratch";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { aggregators, readLines, runOnBatches } from "../../../src/index.js";
import { topologyOf } from "../../../src/operators/run/topology.js";

const pairs = (stream) => stream.map((n) => [[n % 3], n]);
const INPUT = [[1, 2], [4], [], [3, 7, 5], [9], [8, 6], [10]];

/** Seconds in, the size of each 4-second window out. */
function counting(folder, window = "4s") {
  const output = readLines(join(folder, "in"))
    .withEventTime((line) => 1000 * Number(line))
    .countByWindow(window, "2s")
    .map((count, { startMs }) => `${startMs / 1000}:${count}`)
    .saveAsText(join(folder, "out"));
  return (options) =>
    output.run({ once: true, checkpoint: join(folder, "state"), logger, ...options });
}

function linesIn(folder) {
  const parts = readdirSync(join(folder, "out")).filter((name) => name.startsWith("part-"));
  return parts.sort().map((name) => readFileSync(join(folder, "out", name), "utf8").trim());
}

describe("a checkpoint", () => {
  it.each([
    ["items", (s) => s.window("3s")],
    ["packed states", (s) => pairs(s).aggregateByKeyAndWindow(aggregators.max, "3s")],
    ["object states", (s) => pairs(s).reduceByKeyAndWindow(Math.min, "4s", "2s")],
    [
      "running states",
      (s) => pairs(s).updateStateByKey((all, n = 0) => n + all.length, { expireAfter: "2s" }),
    ],
    ["event time", (s) => s.withEventTime((n) => n * 1000).countByWindow("2s")],
  ])("carries %s from each batch to the next", async (_name, pipeline) => {
    const checkpoint = scratchFolder();
    const output = [];
    for (let count = 1; count <= INPUT.length; count++) {
      const options = { checkpoint, logger, drain: count === INPUT.length };
      output.push(...(await runOnBatches(INPUT.slice(0, count), pipeline, options)));
    }
    expect(output).toEqual(await runOnBatches(INPUT, pipeline, { logger }));
  });

  it("keeps windows open between runs, until it is drained", async () => {
    const folder = scratchFolder({ "in/a": "10\n11\n15\n" });
    await counting(folder)();
    expect(linesIn(folder)).toEqual(["8:2", "10:2"]);
    writeFiles(folder, { "in/b": "14\n3\n" });
    expect(await counting(folder)({ drain: true })).toEqual({ items: 2, rejected: 0, late: 1 });
    expect(linesIn(folder)).toEqual(["8:2", "10:2", "12:2", "14:2"]);
    writeFiles(folder, { "in/c": "20\n" });
    const warn = vi.fn();
    await counting(folder)({ logger: { ...logger, warn } });
    expect(warn).toHaveBeenCalledWith(expect.stringContaining("was drained"));
  });

  it("gives each part once, whichever change to a store fails", async () => {
    let callsLeft = Infinity;
    onTestFinished(() => void vi.restoreAllMocks());
    // Nothing here loses power, and syncing would be most of the time this takes.
    vi.spyOn(LocalStore.prototype, "sync").mockResolvedValue();
    for (const method of ["write", "move", "remove"]) {
      const original = LocalStore.prototype[method];
      vi.spyOn(LocalStore.prototype, method).mockImplementation(function (...input) {
        return callsLeft-- > 0 ? original.apply(this, input) : Promise.reject(new Error("Crash."));
      });
    }
    let crashes = 0;
    for (let hasCrashed = true; hasCrashed; crashes++) {
      const folder = scratchFolder({ "in/a": "10\n11\n15\n" });
      callsLeft = crashes;
      hasCrashed = await counting(folder)().then(
        () => false,
        (error) => error.message === "Crash." || Promise.reject(error),
      );
      callsLeft = Infinity;
      writeFiles(folder, { "in/b": "14\n" });
      await counting(folder)({ drain: true });
      expect(linesIn(folder)).toEqual(["8:2", "10:2", "12:2", "14:2"]);
    }
    expect(crashes).toBeGreaterThan(10);
  });

  it.each([
    ["another window", () => {}, /windows of 4s every 2s, where this one has.*6s every 2s/, "6s"],
    [
      "a lost output",
      (folder) => rmSync(join(folder, "out"), { recursive: true }),
      /earlier output/,
    ],
    ["its own loss", (folder) => rmSync(join(folder, "state"), { recursive: true }), /another run/],
    [
      "damage",
      (folder) => {
        const [name] = readdirSync(join(folder, "state/state"));
        writeFileSync(join(folder, "state/state", name), "x");
      },
      /\.bin is damaged/,
    ],
  ])("refuses to go on after %s", async (_name, change, message, window) => {
    const folder = scratchFolder({ "in/a": "10\n15\n" });
    await counting(folder)();
    change(folder);
    await expect(counting(folder, window)()).rejects.toThrow(message);
  });

  const byKey = (aggregator) => (s) => pairs(s).aggregateByKeyAndWindow(aggregator, "9s");
  const product = {
    start: () => 1,
    add: (a, b) => a * b,
    merge: (a, b) => a * b,
    result: (a) => a,
  };

  it.each([
    [
      "mean for max",
      byKey(aggregators.mean),
      byKey(aggregators.max),
      /sum or mean, where .*min, max/,
    ],
    [
      "a count for a mean",
      (s) => s.countByWindow("9s"),
      (s) => s.aggregateByWindow(aggregators.mean, "9s"),
    ],
    [
      "one reducer for another",
      (s) => s.reduceByWindow(Math.min, "9s"),
      (s) => s.reduceByWindow(Math.max, "9s"),
    ],
    [
      "a list for a reducer",
      (s) => pairs(s).groupByKey(),
      (s) => pairs(s).reduceByKey((a, b) => a + b),
    ],
    ["a changed aggregator", byKey(product), byKey({ ...product, add: (a, b) => a + b })],
    [
      "a changed update",
      (s) => pairs(s).updateStateByKey((all) => all.length),
      (s) => pairs(s).updateStateByKey((all) => all[0]),
    ],
    [
      "another event time",
      (s) => s.withEventTime((n) => n),
      (s) => s.withEventTime((n) => 1000 * n),
    ],
  ])("refuses to take %s", async (_name, before, after, message = /undo the change/) => {
    const options = { checkpoint: scratchFolder(), logger };
    await runOnBatches([[10, 20]], before, options);
    await expect(runOnBatches([[10, 20], [5]], after, options)).rejects.toThrow(message);
  });

  it("goes on where the state means what it did", async () => {
    const options = { checkpoint: scratchFolder(), logger };
    const input = [[3, 6], [9], [12]];
    await runOnBatches(input.slice(0, 1), byKey(aggregators.min), options);
    expect(await runOnBatches(input.slice(0, 2), byKey(aggregators.max), options)).toEqual([
      [[[0], 9]],
    ]);

    rmSync(join(options.checkpoint, "definitions.json"));
    const own = { ...aggregators.max, add: (state, n) => aggregators.max.add(state, n) };
    expect(await runOnBatches(input, byKey(own), options)).toEqual([[[[0], 12]]]);
  });

  it("does not hold the password or the token of a web address", () => {
    const output = readLines("http://user:secret@localhost:8080/feed?token=secret").print();
    expect(topologyOf([output])[0]).toBe("http://localhost:8080/feed in batches of 1s");
  });

  it("says so if a state is not data", async () => {
    const pipeline = (stream) => stream.map((n) => () => n).window("5s");
    const running = runOnBatches([[1]], pipeline, { checkpoint: scratchFolder() });
    await expect(running).rejects.toThrow(/keep only plain data/);
  });
});
