import { setImmediate as settle } from "node:timers/promises";
import { Fenced } from "@windrow/sinks/commit-log";
import { expect, test } from "vitest";
import { ShardSupervisor } from "../../../../src/sources/kafka/group/shard-supervisor.js";

/** Its runs end only when the test says so. */
function manualRuns() {
  const started = [];
  const failures = [];
  const run = (partition, signal) =>
    new Promise((resolve, reject) => started.push({ partition, signal, resolve, reject }));
  return { started, failures, runs: new ShardSupervisor(run, (error) => failures.push(error)) };
}

test("a partition that comes back waits for its stopped run, and then runs again", async () => {
  const { runs, started } = manualRuns();
  runs.assign([0, 1]);
  runs.assign([1]);
  runs.assign([0, 1]);
  expect(started.map(({ signal }) => signal.aborted)).toEqual([true, false]);

  for (const { resolve } of started) resolve();
  await settle();
  runs.restartFenced();
  expect([...runs.finished]).toEqual([1]);
  expect(started.map(({ partition }) => partition)).toEqual([0, 1, 0]);

  runs.assign([0]);
  expect([...runs.finished]).toEqual([]);
});

test("a fenced run is started again, until that has happened too often", async () => {
  const { runs, started, failures } = manualRuns();
  runs.assign([0]);
  while (failures.length === 0) {
    runs.restartFenced();
    started.at(-1).reject(new Fenced("taken"));
    await settle();
  }
  expect(started).toHaveLength(4);
});

test("any other error is a failure at once", async () => {
  const { runs, started, failures } = manualRuns();
  runs.assign([0]);
  started[0].reject(new Error("disk full"));
  await runs.stopAll();
  expect(failures).toMatchObject([{ message: "disk full" }]);
});
