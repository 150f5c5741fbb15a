import { cpSync, existsSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { parseWindowing } from "@windrow/core/time";
import {
  compact,
  compactForStream,
  readSettings,
  SETTINGS_PATH,
  windowPath,
} from "@windrow/sinks/lake";
import { lakeStatus } from "@windrow/sinks/lake-status";
import { readRecords } from "@windrow/sinks/parts";
import { openStore, publishFile } from "@windrow/sinks/stores";
import { naiveWindows } from "@windrow/testdata/oracle";
import { scratchFolder } from "@windrow/testdata/scratch";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { openWorkerContext } from "../../src/grid/worker-context.js";
import { dyingStore } from "./dying-store.js";
import { at, BASE_MS, play, readTable, readWindows } from "./scripted-stream.js";

/** Midnight is 6,000 seconds after the base. */
const MIDNIGHT = 6000;
const HOUR = 3600;

const every = (stepSeconds, from, to, x = 1) =>
  Array.from({ length: Math.ceil((to - from) / stepSeconds) }, (_, n) =>
    at(from + n * stepSeconds, (n * 37) % 101, x),
  );

const filesOf = (lake, table) =>
  (existsSync(join(lake, table)) ? readdirSync(join(lake, table), { recursive: true }) : [])
    .filter((path) => /part-/.test(path))
    .sort();

/** As a program that knows nothing of the commit log sees a table. */
async function globbed(lake, table) {
  const rows = [];
  for (const file of filesOf(lake, table)) {
    for await (const row of readRecords({ location: join(lake, table, file), sizeBytes: 0 }))
      rows.push({ ...row, file });
  }
  return rows;
}

async function expectNoRowTwice(lake, message) {
  const keys = [
    ...(await globbed(lake, "windows")).map((row) => `window ${row.window_start} ${row.x}`),
    ...(await globbed(lake, "readings")).map((row) => `reading ${row.time} ${row.x}`),
  ];
  expect(new Set(keys).size, message).toBe(keys.length);
}

/** Each part has consecutive windows of its day, in order, and is named for the first. */
async function expectSoundLayout(lake, windowMs) {
  const rows = await globbed(lake, "windows");
  const { watermarkMs } = await lakeStatus(lake);
  expect(rows.map((row) => row.window_start)).toEqual(
    rows.map((row) => row.window_start).sort((a, b) => a - b),
  );
  for (const file of filesOf(lake, "windows")) {
    const starts = rows.filter((row) => row.file === file).map((row) => row.window_start);
    const format = file.split(".").at(-1);
    expect(`windows/${file}`).toBe(windowPath(starts[0], 0, format));
    expect(windowPath(starts.at(-1), 0, format)).toContain(file.split("/")[0]);
    expect(new Set(starts.map((startMs) => startMs + windowMs <= watermarkMs)).size).toBe(1);
  }
}

test.each([
  [100, {}, 100],
  [101, {}, 1 + 7],
  [101, { partPerWindow: true }, 101],
])("a commit of %d windows with %j has %d parts", async (windows, options, parts) => {
  const lake = scratchFolder();
  const readings = every(20, 0, 20 * (windows - 5));
  expect(await play(lake, [[readings]], options)).toMatchObject({ windows, rows: windows });
  expect(filesOf(lake, "windows")).toHaveLength(parts);
  expect(await readWindows(lake)).toEqual(naiveWindows(readings, parseWindowing()));
});

test("a window of 65,536 rows has a part to itself, among small ones that are packed", async () => {
  const lake = scratchFolder();
  const crowd = Array.from({ length: 65_536 }, (_, n) => at(2000, 1, n + 2));
  await play(lake, [[every(20, 0, 4000), crowd]], { window: "20s", lateness: 0 });
  expect(filesOf(lake, "windows").map((file) => basename(file))).toEqual(
    [0, 2000, 2020, 3980].map((seconds) =>
      basename(windowPath(BASE_MS + 1000 * seconds, 0, "parquet")),
    ),
  );
});

test("a lake keeps a part for each window once asked, and a packed one refuses the flag", async () => {
  const [kept, packed] = [scratchFolder(), scratchFolder()];
  const scans = [[every(20, 0, 20)], [every(20, 20, 4000)]];
  await play(kept, scans.slice(0, 1), { partPerWindow: true });
  await play(kept, [[[], ...scans[1]]]);
  expect(filesOf(kept, "windows")).toHaveLength(205);
  await expect(compact(kept)).rejects.toThrow(/made with --part-per-window/);

  await play(packed, scans);
  await expect(play(packed, scans, { partPerWindow: true })).rejects.toThrow(
    /made with no --part-per-window/,
  );
});

test("runs of any size and order leave the oracle's windows in a sound layout", async () => {
  const chunk = fc
    .record({
      from: fc.integer({ min: -3000, max: 3000 }),
      length: fc.constantFrom(1, 300, 3000),
      step: fc.constantFrom(7, 130),
      x: fc.nat(2),
    })
    .map(({ from, length, step, x }) => every(step, MIDNIGHT + from, MIDNIGHT + from + length, x));
  const cases = fc.record({
    runs: fc.array(fc.array(chunk, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 4 }),
    window: fc.constantFrom("2m", "50m", "15s"),
    format: fc.constantFrom("parquet", "json"),
    budget: fc.constantFrom(undefined, 2000),
    densePlaces: fc.constantFrom(0, 2, 4096),
  });
  const check = fc.asyncProperty(cases, async ({ runs, window, format, budget, densePlaces }) => {
    const lake = scratchFolder();
    const workerContext = { ...(await openWorkerContext(1, budget)), densePlaces };
    const windowing = parseWindowing(window);
    // Nothing is late, so every run replaces provisional windows of those before.
    const lateness = (count) => (count < runs.length ? "1d" : "40m");
    for (let count = 1; count <= runs.length; count++) {
      await play(lake, [runs.slice(0, count).flat()], {
        window,
        format,
        workerContext,
        lateness: lateness(count),
      });
      await expectSoundLayout(lake, windowing.windowMs);
    }
    await compact(lake);
    await expectSoundLayout(lake, windowing.windowMs);
    expect(await readWindows(lake)).toEqual(naiveWindows(runs.flat(2), windowing));
  });
  await fc.assert(check, { numRuns: 25 });
});

test("a live stream compacts each day once it is finished", async () => {
  const lake = scratchFolder();
  const scans = Array.from({ length: 3 * 24 }, (_, hour) => [
    [...every(600, hour * HOUR, (hour + 1) * HOUR), "2017-05-08T22:22:05.000Z,1,1,1e999"],
  ]);
  await play(lake, scans, { window: "1h", slide: "1h", lateness: 0, scanMs: 120_000 });
  const perDay = (table) =>
    ["09", "10"].map(
      (day) => filesOf(lake, table).filter((file) => file.includes(`=2017-05-${day}`)).length,
    );
  expect([perDay("windows"), perDay("readings")]).toEqual([
    [1, 1],
    [1, 1],
  ]);
  expect(filesOf(lake, "rejected").length).toBeLessThan(30);
  expect(await globbed(lake, "rejected")).toHaveLength(scans.length);
  const readings = scans.flat(2).filter((it) => it.time);
  expect(await readWindows(lake)).toEqual(naiveWindows(readings, parseWindowing("1h", "1h")));
  expect(await readTable(lake, "readings")).toHaveLength(readings.length);
});

test("a stream that is stopped while it writes windows leaves the rest to the next run", async () => {
  const lake = scratchFolder();
  const stop = new AbortController();
  const logger = { info() {}, warn() {}, progress: () => stop.abort() };
  const options = { window: "10m", slide: "1s", partPerWindow: true };
  const scans = [[[at(0), at(1)]]];
  const stopped = await play(lake, scans, {
    ...options,
    overrides: { signal: stop.signal, logger },
  });
  expect(stopped.windows).toBeLessThan(10);
  await play(lake, scans, options);
  expect(await readWindows(lake)).toEqual(naiveWindows(scans.flat(2), parseWindowing("10m", "1s")));
});

test("a lake resumes after its newest part of the log was packed and then pruned", async () => {
  const lake = scratchFolder();
  const chunks = [every(HOUR, 0, 96 * HOUR), [at(5)]];
  const options = { window: "1h", slide: "1h" };
  await play(lake, [chunks.slice(0, 1)], options);
  await play(lake, [chunks], options);
  await compact(lake);
  await play(lake, [chunks], { ...options, retain: "1d" });
  expect(await play(lake, [chunks], options)).toMatchObject({ readings: 0, warnings: [] });
});

test("a few dense panes among many sparse ones are the only ones in tiles", async () => {
  const lake = scratchFolder();
  const workerContext = await openWorkerContext(1);
  let mostBytes = 0;
  const take = workerContext.arena.take.bind(workerContext.arena);
  workerContext.arena.take = (kind) => {
    mostBytes = Math.max(mostBytes, workerContext.arena.usedBytes);
    return take(kind);
  };
  const chunks = [every(20, 0, 40_000), Array.from({ length: 5000 }, (_, n) => at(20_000, 1, n))];
  await play(lake, [chunks], { workerContext });
  expect(await readWindows(lake)).toEqual(naiveWindows(chunks.flat(), parseWindowing()));
  expect(mostBytes).toBeGreaterThan(0);
  expect(mostBytes).toBeLessThan(100_000);
});

describe.each([
  ["before", false],
  ["after", true],
])("death just %s any store operation", (_when, takesEffect) => {
  /** Runs `act` on a copy of `lake` for each operation, and then `check` on what it left. */
  async function dieInTurn(lake, act, check) {
    const copyOf = () => {
      const copy = scratchFolder();
      cpSync(lake, copy, { recursive: true });
      return copy;
    };
    const counting = dyingStore(copyOf(), Infinity);
    await act(counting);
    for (let fatal = 0; fatal < counting.count; fatal++) {
      const store = dyingStore(copyOf(), fatal, takesEffect);
      await act(store).catch((error) => expect(error.message).toBe("The process died."));
      await store.settled();
      await expectNoRowTwice(store.location, `at operation ${fatal}`);
      await check(store.location, `at operation ${fatal}`);
    }
  }

  test("as packed parts replace others changes nothing in the end", async () => {
    const lake = scratchFolder();
    const chunks = [every(20, 100, 2300), every(20, 0, 4800, 2)];
    const options = { window: "20s", workerContext: await openWorkerContext(1) };
    await play(lake, [chunks.slice(0, 1)], { ...options, lateness: "1d" });
    const resume = (store) =>
      play(store.location, [chunks], { ...options, lateness: "40m", overrides: { lake: store } });
    const expected = naiveWindows(chunks.flat(), parseWindowing("20s"));

    await dieInTurn(lake, resume, async (left, message) => {
      await resume(dyingStore(left, Infinity));
      expect(await readWindows(left), message).toEqual(expected);
    });
  });

  test("of a compaction hides no row from our readers, and the next finishes it", async () => {
    const lake = scratchFolder();
    const scans = [-60, -40, -20, 60].map((seconds) => [
      [at(MIDNIGHT + seconds), "2017-05-08T22:22:05.000Z,1,1,1e999"],
    ]);
    await play(lake, scans, { window: "20s", partPerWindow: true });
    const { partPerWindow: _, ...settings } = await readSettings(openStore(lake));
    await publishFile(
      openStore(lake),
      SETTINGS_PATH,
      JSON.stringify({ formatVersion: 2, settings }),
    );
    const contentsOf = async (path) => [await readWindows(path), await readTable(path, "readings")];
    const expected = await contentsOf(lake);

    await dieInTurn(
      lake,
      (store) => compactForStream({ lake: store, settings }, -Infinity, false),
      async (left, message) => {
        expect(await contentsOf(left), message).toEqual(expected);
        await compact(left);
        expect(await contentsOf(left), message).toEqual(expected);
        expect(
          ["windows", "readings", "rejected"].map((table) => filesOf(left, table).length),
          message,
        ).toEqual([2, 2, 1]);
        expect(await globbed(left, "rejected"), message).toHaveLength(4);
        expect(readdirSync(join(left, "_windrow/recompute/staged")), message).toEqual([]);
      },
    );
  });
});
