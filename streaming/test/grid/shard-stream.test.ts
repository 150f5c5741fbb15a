import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseWindowing } from "@windrow/core/time";
import { listReadingsParts } from "@windrow/sinks/lake";
import { lakeStatus } from "@windrow/sinks/lake-status";
import { openStore } from "@windrow/sinks/stores";
import { naiveWindows } from "@windrow/testdata/oracle";
import { scratchFolder } from "@windrow/testdata/scratch";
import { describe, expect, test } from "vitest";
import { at, BASE_MS, countsByStart, play, readTable, readWindows } from "./scripted-stream.js";

const DAY = 86_400;
const oneByOne = (readings) => readings.map((reading) => [[reading]]);
const oracle = (readings) => naiveWindows(readings, parseWindowing());
const watermarkOf = async (lake) => ((await lakeStatus(lake)).watermarkMs - BASE_MS) / 1000;
const logFiles = (lake) => listReadingsParts(openStore(lake));
const steps = (count, step) => Array.from({ length: count }, (_, index) => index * step);

describe("event time", () => {
  test("the end of the input writes the open windows, which stay provisional", async () => {
    const lake = scratchFolder();
    await play(lake, [[[at(0, 5), at(1, 9)]]]);
    expect((await readWindows(lake)).map((row) => row.variability)).toEqual([4, 4, 4, 4, 4, 4]);
    expect(await watermarkOf(lake)).toBe(-19);
  });

  test("a stop commits, and writes no open window", async () => {
    const lake = scratchFolder();
    await play(lake, oneByOne([at(0, 5), at(1, 9)]), { live: true, scanMs: 1 });
    expect(await readTable(lake, "readings")).toHaveLength(2);
    expect(await readWindows(lake)).toEqual([]);
  });

  test("one watermark closes the windows of a place that has gone quiet", async () => {
    const lake = scratchFolder();
    await play(lake, oneByOne([at(0, 5), at(150, 1, 2, 2), at(300, 1, 2, 2)]), { live: true });
    expect((await readWindows(lake)).filter(({ x }) => x === 1)).toHaveLength(6);
  });

  test("a reading that is late for one window enters the others, and is counted and kept", async () => {
    const lake = scratchFolder();
    const result = await play(lake, oneByOne([at(130), at(110)]), { lateness: 0 });
    expect(await countsByStart(lake)).toEqual({ 20: 2, 40: 2, 60: 2, 80: 2, 100: 2, 120: 1 });
    expect(result.warnings).toEqual([expect.stringMatching(/1 late reading.*recompute/)]);
    expect(await readTable(lake, "readings")).toHaveLength(2);
    expect(await lakeStatus(lake)).toMatchObject({
      late: 1,
      staleWindows: 1,
      stale: [{ fromMs: BASE_MS, toMs: BASE_MS + 20_000 }],
    });
  });

  test("the watermark outlives its run", async () => {
    const lake = scratchFolder();
    const scans = [[[at(0), at(200)]], [[at(1)]]];
    await play(lake, scans.slice(0, 1));
    const before = await readWindows(lake);
    expect(await play(lake, scans)).toMatchObject({ readings: 1, late: 1, windows: 0 });
    expect(await readWindows(lake)).toEqual(before);
  });

  test("a second run that is not late equals one run", async () => {
    const lake = scratchFolder();
    const scans = [[[at(0, 3), at(200, 4)]], [[at(190, 8), at(400, 2)]]];
    await play(lake, scans.slice(0, 1));
    await play(lake, scans);
    expect(await readWindows(lake)).toEqual(oracle(scans.flat(2)));
    expect(await play(lake, scans)).toMatchObject({ readings: 0, windows: 0 });
  });

  test.each([
    ["2017", 0],
    ["today", Math.floor((Date.now() - BASE_MS) / 1000)],
  ])("one reading a day ahead makes nothing late in %s", async (_when, base) => {
    const lake = scratchFolder();
    const readings = [0, DAY, ...steps(10, 30)].map((seconds) => at(base + seconds));
    const result = await play(lake, oneByOne(readings));
    expect(result).toMatchObject({ late: 0, warnings: [expect.stringMatching(/far ahead/)] });
    expect(await readWindows(lake)).toEqual(oracle(readings));
    expect(await watermarkOf(lake)).toBe(base + 250);
  });

  test("a real gap of days is crossed, and has no windows", async () => {
    const lake = scratchFolder();
    const readings = [0, 10, 5 * DAY, 5 * DAY + 10].map((seconds) => at(seconds));
    expect(await play(lake, oneByOne(readings))).toMatchObject({ late: 0, windows: 12 });
    expect(await watermarkOf(lake)).toBe(5 * DAY - 10);
  });

  test("the rows do not depend on how fast the input comes", async () => {
    const readings = steps(60, 13).map((seconds) => at(seconds, seconds % 7));
    for (const scanMs of [1, 60_000]) {
      const lake = scratchFolder();
      await play(lake, oneByOne(readings), { scanMs });
      expect(await readWindows(lake)).toEqual(oracle(readings));
    }
  });

  test("an idle flush writes provisional windows, which later readings replace", async () => {
    const lake = scratchFolder();
    const seen = [];
    const onWait = async () => seen.push((await countsByStart(lake))[0]);
    const scans = [[[at(0)]], [], [], [[at(1)]], [], []];
    await play(lake, scans, { live: true, idleFlush: "15s", onWait });
    expect(seen).toEqual([undefined, undefined, 1, 1, 1, 2]);
  });
});

describe("files", () => {
  test("an idle source adds none", async () => {
    const lake = scratchFolder();
    const idleScans = steps(100, 0).map(() => []);
    await play(lake, [[[at(0)]], ...idleScans], { live: true });
    expect(await logFiles(lake)).toHaveLength(1);
    expect((await lakeStatus(lake)).shards[0].lastCommit.number).toBeLessThan(5);
  });

  test.each([1, 20])("a trickle in steps of %d s makes under 1,000 an hour", async (step) => {
    const lake = scratchFolder();
    const tenMinutes = oneByOne(steps(600, step).map((seconds) => at(seconds)));
    await play(lake, tenMinutes, { live: true, scanMs: 1000, window: "20s" });
    expect((await logFiles(lake)).length * 6).toBeLessThan(1000);
    expect(await readTable(lake, "readings")).toHaveLength(600);
  });

  test("retention keeps the readings of every window it keeps", async () => {
    const lake = scratchFolder();
    const readings = [-DAY, 10 - DAY, ...steps(31, 20)].map((seconds) => at(seconds, seconds % 7));
    await play(lake, oneByOne(readings), { retain: "1m" });
    // The watermark is at 580 s, so the windows that end after 520 s stay.
    const kept = oracle(readings).filter((row) => row.window_end > BASE_MS + 520_000);
    expect(await readWindows(lake)).toEqual(kept);
    const logged = await readTable(lake, "readings");
    expect(logged.map(({ time }) => time)).toEqual(steps(10, 20).map((s) => at(420 + s).time));
    expect(readdirSync(join(lake, "windows"))).toEqual(["date=2017-05-08"]);
  });
});

describe("bad input", () => {
  test("a bad line is kept with its origin and reason", async () => {
    const lake = scratchFolder();
    const bad = "2017-05-08T22:20:01.000Z,1,1,1e999";
    const result = await play(lake, [[[at(0), bad, at(2)]]]);
    expect(result).toMatchObject({ readings: 2, rejected: 1 });
    const [name] = readdirSync(join(lake, "rejected"));
    expect(JSON.parse(readFileSync(join(lake, "rejected", name), "utf8"))).toEqual({
      file: "script",
      line: expect.any(Number),
      reason: expect.stringContaining("1e999"),
      text: bad,
    });
  });

  test("a run in which nothing parses fails, and ties the next run to nothing", async () => {
    const lake = scratchFolder();
    const failing = play(lake, [[["2017-05-08T22:20:01.000Z,1,1,1e999"]]]);
    await expect(failing).rejects.toThrow(/1e999/);
    expect(await play(lake, [[[at(0)]]], { window: "1m" })).toMatchObject({ windows: 3 });
  });
});

describe("a lake that cannot be resumed", () => {
  const scans = [[[at(0), at(200)]]];
  const inLake = (lake, ...path) => join(lake, "_windrow", ...path);
  const newestRecord = (lake) => inLake(lake, "shard-00000/commits/0000000002.json");
  const edit = (path, from, to) =>
    writeFileSync(path, readFileSync(path, "utf8").replace(from, to));
  const remove = (path) => rmSync(path, { recursive: true });

  test.each([
    [{ slide: "30s" }, /--slide 20s, but this run has --slide 30s/],
    [{ window: "1h" }, /--window 2m, but this run has --window 1h/],
    [{ format: "json" }, /--format parquet, but this run has --format json/],
    [{ cell: 2 }, /no --cell, but this run has --cell 2/],
  ])("refuses %o", async (options, message) => {
    const lake = scratchFolder();
    await play(lake, scans);
    await expect(play(lake, scans, options)).rejects.toThrow(message);
    expect(await play(lake, scans, { lateness: "1h" })).toMatchObject({ readings: 0 });
  });

  test.each([
    ["a cut record", (lake) => edit(newestRecord(lake), /.{9}\n/, ""), /02\.json is damaged/],
    ["a changed record", (lake) => edit(newestRecord(lake), '"late":0', '"late":1'), /is damaged/],
    ["a deleted record", (lake) => remove(newestRecord(lake)), /02\.json is missing/],
    ["a newer format", (lake) => edit(inLake(lake, "lake.json"), ": 2,", ": 3,"), /version 3/],
    [
      "damaged settings",
      (lake) => edit(inLake(lake, "lake.json"), "{", ""),
      /lake\.json is damaged/,
    ],
    ["deleted records", (lake) => remove(inLake(lake)), /but no _windrow/],
    ["deleted readings", (lake) => remove(join(lake, "readings")), /has lost readings/],
  ])("refuses %s by name", async (_fault, damage, message) => {
    const lake = scratchFolder();
    await play(lake, scans);
    damage(lake);
    await expect(play(lake, scans)).rejects.toThrow(message);
  });

  test("deleted windows are reported, and the open ones come back", async () => {
    const lake = scratchFolder();
    await play(lake, scans);
    remove(join(lake, "windows"));
    const result = await play(lake, scans);
    expect(result).toMatchObject({ windows: 6, warnings: [expect.stringMatching(/recompute/)] });
  });

  test("a second stream is refused while the first runs", async () => {
    const lake = scratchFolder();
    const onWait = () => expect(play(lake, scans)).rejects.toThrow(/Another stream/);
    await play(lake, scans, { live: true, onWait });
    expect.assertions(1);
  });
});
