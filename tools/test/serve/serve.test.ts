import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { startWindrow } from "@windrow/testdata/command";
import { scratchFolder } from "@windrow/testdata/scratch";
import { expect, onTestFinished, test } from "vitest";
import { LakeReader } from "../../src/serve/lake-reader.js";
import { decodeMap } from "../../src/serve/map-codec.js";
import { serve } from "../../src/serve/serve.js";
import { commitWindows, FIRST_MS, gridRows, makeLake, SLIDE_MS, startOf } from "../test-lake.js";

const PATIENTLY = { timeout: 30_000 };
const WINDOWS = [0, 1, 2].map((window) => gridRows(3, 2, (x, y) => 100 * window + 10 * y + x));
const SUMMARY = {
  counts: { readings: 12, missing: 1, late: 2, rejected: 3 },
  watermarkMs: FIRST_MS + 3 * SLIDE_MS,
  stale: [{ fromMs: FIRST_MS, toMs: FIRST_MS + SLIDE_MS, commit: 1 }],
  heldBy: "inbox",
  commitDurationMs: 250,
};

async function open(lake, options = {}) {
  const { url, close } = await serve({ lake, port: 0, ...options });
  onTestFinished(close);
  const ask = (path, init = {}) => fetch(url + path, init);
  return {
    url,
    ask,
    json: async (path) => (await ask(path)).json(),
    map: async (query = "") => decodeMap(await (await ask(`api/map${query}`)).arrayBuffer()),
  };
}

test("tells the pipeline's state, and each window's", async () => {
  const { json } = await open(await makeLake(WINDOWS, SUMMARY), { title: "Field" });
  expect(await json("api/status")).toMatchObject({
    look: { title: "Field" },
    pipeline: { ...SUMMARY.counts, watermark: startOf(3), heldBy: "inbox", staleWindows: 1 },
  });
  expect((await json("api/windows")).windows).toMatchObject([
    { start: startOf(0), end: startOf(2), state: "stale" },
    { start: startOf(1), state: "final" },
    { start: startOf(2), state: "provisional" },
  ]);
  expect((await json(`api/windows?to=${startOf(1)}`)).windows).toHaveLength(1);
  expect((await json("api/windows?to=2017-05-08T23:20:20+01:00")).windows).toHaveLength(1);
});

test("sends a window as a binary grid: the latest, or the one that holds a time", async () => {
  const { map } = await open(await makeLake(WINDOWS));
  const { field } = await map(`?at=${startOf(1.5)}`);
  expect([...field.values]).toEqual([100, 101, 102, 110, 111, 112]);
  expect(field.columns).toEqual({ edges: [-0.5, 0.5, 1.5, 2.5], positions: [0, 1, 2] });
  expect((await map()).field.values[0]).toBe(200);
});

test("sends scattered sensors with their exact positions, and remembers the silent", async () => {
  const a = { sensor: "a", x: -2.123456789, y: 57.1, variability: 1 };
  const b = { sensor: "b", x: -2.2, y: 57.3, variability: 2 };
  const { map } = await open(await makeLake([[a, b], [b]]));
  await map(`?at=${startOf(0)}`);
  const { kind, names, x, values } = (await map()).field;
  expect([kind, names, [...x], [...values]]).toEqual([
    "dots",
    ["a", "b"],
    [a.x, b.x],
    [Number.NaN, 2],
  ]);
});

test("sends sensors with no positions against time", async () => {
  const windows = [1, 2].map((value) =>
    ["a", "b"].map((sensor) => ({ sensor, variability: value })),
  );
  const { map, json } = await open(await makeLake(windows));
  const { rows, columns, values } = (await map()).field;
  expect([rows.labels, columns.isTime, [...values]]).toEqual([["b", "a"], true, [1, 2, 1, 2]]);
  expect((await json("api/history?sensor=b")).rows).toHaveLength(2);
});

test("gives a place's history, with corrections", async () => {
  const lake = await makeLake(WINDOWS);
  const { json } = await open(lake);
  const history = async () => (await json("api/history?x=2&y=1")).rows;
  expect((await history())[1]).toEqual({
    start: startOf(1),
    min: 10,
    max: 122,
    variability: 112,
    count: 2,
  });
  await commitWindows(lake, { 1: gridRows(3, 2, () => 7) });
  const course = async () => (await history()).map((row) => row.variability);
  await expect.poll(course, PATIENTLY).toEqual([12, 7, 212]);
  expect((await json("api/history?x=9&y=9")).rows).toEqual([]);
});

test("can wait for a lake, and notices its first window", async () => {
  const lake = join(scratchFolder(), "lake");
  await expect(serve({ lake, port: 0 })).rejects.toThrow(/is not a lake/);
  const { json, ask } = await open(lake, { waitForLake: true });
  const before = await json("api/status");
  expect(before.pipeline).toBeNull();
  const statuses = ["api/map", "healthz", "metrics"].map(async (path) => (await ask(path)).status);
  expect(await Promise.all(statuses)).toEqual([404, 200, 200]);
  await commitWindows(lake, WINDOWS);
  await expect.poll(async () => (await json("api/windows")).windows, PATIENTLY).toHaveLength(3);
  expect((await json("api/status")).revision).not.toBe(before.revision);
});

test("has Prometheus metrics", async () => {
  const { ask } = await open(await makeLake(WINDOWS, SUMMARY));
  const lines = (await (await ask("metrics")).text()).split("\n");
  expect(lines).toEqual(
    expect.arrayContaining([
      "# TYPE windrow_readings_total counter",
      "windrow_readings_total 12",
      "windrow_late_total 2",
      "windrow_rejected_total 3",
      "windrow_stale_windows 1",
      'windrow_commit_duration_seconds{shard="0"} 0.25',
      expect.stringMatching(/^windrow_watermark_lag_seconds\{shard="0"\} \d{9}/),
    ]),
  );
});

test("is unhealthy while the lake cannot be read", async () => {
  const lake = await makeLake(WINDOWS);
  const { ask, json } = await open(lake);
  writeFileSync(join(lake, "_windrow/lake.json"), "{");
  expect((await ask("healthz")).status).toBe(503);
  expect((await json("api/status")).error).toMatch(/lake\.json is damaged/);
});

test("refuses what is not its own to give, and says why", async () => {
  const { ask, url } = await open(await makeLake(WINDOWS));
  for (const [path, status, method] of [
    ["_windrow/lake.json", 404],
    ["..%2f..%2fpackage.json", 404],
    ["api/status", 405, "POST"],
    ["api/map?at=noon", 400],
    [`api/map?at=${startOf(4)}`, 404],
    ["api/history?x=1&y=", 400],
  ]) {
    const response = await ask(path, { method });
    expect([path, response.status]).toEqual([path, status]);
    expect((await response.json()).error).toMatch(/\w+\.$/);
  }
  const [response] = await once(get(url, { headers: { Host: "other.example" } }), "response");
  expect(response.resume().statusCode).toBe(403);
  expect((await ask("")).headers.get("Content-Security-Policy")).toContain("default-src 'none'");
});

test("turns reads away when too many wait, and recovers", async () => {
  const reader = new LakeReader(
    new URL("../../dist/serve/place-history.thread.js", import.meta.url),
  );
  onTestFinished(() => reader.close());
  const read = async () => reader.run("readHistory", { windows: [], place: { sensor: "a" } });
  const outcomes = await Promise.allSettled(Array.from({ length: 20 }, read));
  expect(outcomes.flatMap(({ reason }) => reason?.status ?? [])).toEqual([503, 503, 503, 503]);
  expect(await read()).toEqual([]);
});

test("names a port that is taken", async () => {
  const lake = await makeLake([]);
  const port = Number(new URL((await open(lake)).url).port);
  await expect(serve({ lake, port })).rejects.toThrow(/in use; choose another --port/);
});

test("the command listens on loopback, and stops at Ctrl-C", async () => {
  const { child, output, exited } = startWindrow(["serve", await makeLake(WINDOWS), "--port", "0"]);
  await expect.poll(() => output.stdout, PATIENTLY).toMatch(/ at http:\/\/127\.0\.0\.1:\d+\/\n/);
  const url = output.stdout.trim().split(" ").at(-1);
  expect((await fetch(`${url}api/map`)).status).toBe(200);
  child.kill("SIGINT");
  expect(await exited).toMatchObject({ status: 0, stderr: "" });
});
