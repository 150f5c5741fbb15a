// Opens and resumes the lakes that the release wrote from files. `lakes.js` describes them.
import { appendFileSync, readFileSync, renameSync, rmSync } from "node:fs";
import { recompute } from "@windrow/batch";
import { lakeStatus } from "@windrow/sinks";
import { compact } from "@windrow/sinks/lake";
import { stream } from "@windrow/streaming";
import { outputOf } from "@windrow/testdata/command";
import { naiveWindows } from "@windrow/testdata/oracle";
import { describe, expect, test } from "vitest";
import {
  enterLakeInPlace,
  enterMovedLake,
  expectReadings,
  expectRows,
  filesIn,
  rejectedRows,
  windowRows,
  windowsOf,
} from "./fixture.js";
import {
  appendRest,
  COMMON_OPTIONS,
  crowd,
  JSON_PARTS,
  KILLED,
  LEAP,
  LEAP_SWEEP,
  NAMED_SENSORS,
  OWN_PARSER,
  PRUNED,
  pointLine,
  RECOMPUTED,
  STOPPED,
  STRAY,
  timeOf,
  WINDOWING,
  WRITTEN_IN,
  writeInput,
} from "./lakes.js";

/** Gives the run's warnings. */
async function resume(options = {}) {
  const warnings = [];
  const logger = { info() {}, warn: (message) => warnings.push(message) };
  await stream("sensors", { ...COMMON_OPTIONS, once: true, logger, ...options });
  return warnings;
}

function resumeWith(readings, name = "new.csv") {
  writeInput(name, readings.map(pointLine).join(""));
  return resume();
}

const watermarkMs = async () => (await lakeStatus("lake")).watermarkMs;
const readBefore = ({ files }) => files.flatMap(({ before = [] }) => before);
const readInAll = ({ files }) =>
  files.flatMap(({ before = [], after = [] }) => [...before, ...after]);

const FILE_LAKES = [
  {
    name: "named-sensors",
    lake: NAMED_SENSORS,
    settings: { places: "sensor" },
    status: { watermarkMs: timeOf(1), missing: 1, rejected: 1 },
    rejected: [
      { file: "mast.csv", line: 12, text: expect.stringContaining("one field too many") },
      { file: "mid-line.csv", byte: 163, text: "N" },
      { file: "no-value.csv" },
      { file: "utf-16.tsv", line: 6, text: "風速計の点検中です" },
    ],
  },
  {
    name: "json-parts",
    lake: JSON_PARTS,
    settings: { format: "json", cell: 0.5 },
    status: { watermarkMs: timeOf(1) },
  },
  {
    name: "killed",
    lake: KILLED,
    settings: { places: "sensor" },
    status: { watermarkMs: timeOf(3) },
    isUnfinished: true,
  },
  { name: "stopped", lake: STOPPED, status: { watermarkMs: null }, isUnfinished: true },
];

describe.each(FILE_LAKES)(
  "$name",
  ({ name, lake, settings, status, rejected = [], isUnfinished }) => {
    test("opens", async () => {
      enterMovedLake(name);
      const defaults = { format: "parquet", places: "point", cell: null, writer: "stream" };
      expect(await lakeStatus("lake")).toMatchObject({
        settings: { ...WINDOWING, ...defaults, ...settings },
        readings: readBefore(lake).length,
        late: 0,
        staleWindows: 0,
        ...status,
      });
      if (!isUnfinished) await expectRows(readBefore(lake));
    });

    test("is migrated whole by compact, and resumes after that", async () => {
      enterMovedLake(name);
      await compact("lake");
      expect(JSON.parse(readFileSync("lake/_windrow/lake.json", "utf8")).formatVersion).toBe(2);
      if (!isUnfinished) await expectRows(readBefore(lake));
      appendRest(lake.files);
      await resume(lake.options);
      await compact("lake");
      await expectRows(readInAll(lake));
      expect(rejectedRows()).toMatchObject(rejected);
    });

    test.each([
      ["in place", enterLakeInPlace],
      ["after a move", enterMovedLake],
    ])("resumes %s, and reads what its files have gained", async (_where, enter) => {
      enter(name);
      appendRest(lake.files);
      await resume(lake.options);
      await expectRows(readInAll(lake));
      expect(rejectedRows()).toMatchObject(rejected);
      expect(await lakeStatus("lake")).toMatchObject({
        readings: readInAll(lake).length,
        rejected: rejected.length,
        late: 0,
      });
    });
  },
);

test("a lake that was read with a parser resumes from the command line", async () => {
  enterMovedLake("own-parser");
  await expectRows(readBefore(OWN_PARSER));
  appendRest(OWN_PARSER.files);
  const flags = `--out lake --window 40s --slide 20s --once --parser ${OWN_PARSER.options.parser}`;
  await outputOf(["stream", "sensors", ...flags.split(" ")]);
  await expectRows(readInAll(OWN_PARSER));
});

test("a lake of format 1 keeps a part for each window until it is compacted", async () => {
  enterMovedLake("json-parts");
  const readings = Array.from({ length: 150 }, (_, n) => ({
    time: timeOf(4 + n),
    x: 1,
    y: 1,
    value: n,
  }));
  writeInput("new.csv", readings.map(pointLine).join(""));
  await resume(JSON_PARTS.options);
  const starts = new Set((await windowRows()).map((row) => row.window_start));
  expect(filesIn("lake/windows")).toHaveLength(starts.size);
  await compact("lake");
  expect(filesIn("lake/windows/date=2017-05-31")).toHaveLength(1);
  await expectRows([...readBefore(JSON_PARTS), ...readings]);
});

describe("a stored position", () => {
  test("knows a renamed file by its modification time", async () => {
    enterLakeInPlace("json-parts");
    renameSync("sensors/spaces.txt", "sensors/renamed.txt");
    await resume(JSON_PARTS.options);
    await expectRows(readBefore(JSON_PARTS));
  });

  test("knows a file that has grown and been renamed by its inode and size", async () => {
    enterLakeInPlace("json-parts");
    appendRest(JSON_PARTS.files);
    renameSync("sensors/spaces.txt", "sensors/renamed.txt");
    await resume(JSON_PARTS.options);
    await expectRows(readInAll(JSON_PARTS));
  });

  test("knows which station a file without places is of", async () => {
    enterMovedLake("json-parts");
    appendFileSync("sensors/one-station.csv", "2017-06-01T00:00:00Z,garden,4\n");
    await expect(resume(JSON_PARTS.options)).rejects.toThrow(/roof.*garden/);
  });

  test("knows the header by which to notice another one", async () => {
    enterMovedLake("named-sensors");
    appendFileSync("sensors/time-in-parts.csv", "speed,station,year,month,day\n6,parts,2017,6,1\n");
    await resume(NAMED_SENSORS.options);
    const added = { time: timeOf(3), sensor: "parts", x: null, y: null, value: 6 };
    await expectRows([...readBefore(NAMED_SENSORS), added]);
  });

  test("knows the unit and the encoding where the new lines do not show them", async () => {
    enterMovedLake("named-sensors");
    appendFileSync("sensors/lines.jsonl", '{"ts":5000000,"station":"old","wind":{"speed":1}}\n');
    appendFileSync("sensors/utf-16.tsv", "風速計の点検中です", "utf16le");
    await resume(NAMED_SENSORS.options);
    const added = { time: 5000, sensor: "old", x: null, y: null, value: 1 };
    await expectReadings([...readBefore(NAMED_SENSORS), added]);
    expect(rejectedRows()).toMatchObject([{}, { file: "utf-16.tsv", text: "風速計の点検中です" }]);
  });

  test("knows that a file's replacement has been reported", async () => {
    enterLakeInPlace("replaced");
    expect(await resumeWith(crowd(2, 4), "wind.csv")).toEqual([
      expect.stringContaining("wind.csv was replaced"),
    ]);
    await expectRows([0, 1, 2].flatMap((sweep) => crowd(sweep, sweep + 2)));
  });
});

describe("the stored summary", () => {
  test("says which commit was the last, and what holds the watermark", async () => {
    enterMovedLake("pruned");
    const path = filesIn("lake/_windrow/shard-00000/commits").at(-1);
    const { number, timeMs, summary } = JSON.parse(readFileSync(path, "utf8")).record;
    expect((await lakeStatus("lake")).shards).toEqual([
      {
        shard: 0,
        watermarkMs: timeOf(6),
        latenessMs: 20_000,
        heldBy: `${WRITTEN_IN}/lakes/pruned/sensors`,
        lastCommit: { number, timeMs, durationMs: summary.commitDurationMs },
      },
    ]);
  });

  test("shows that readings were deleted", async () => {
    enterMovedLake("json-parts");
    rmSync("lake/readings", { recursive: true });
    await expect(resume(JSON_PARTS.options)).rejects.toThrow("the lake has lost readings");
  });

  test("shows that windows were deleted", async () => {
    enterMovedLake("json-parts");
    rmSync("lake/windows", { recursive: true });
    expect(await resume(JSON_PARTS.options)).toEqual([
      expect.stringContaining("Windows were deleted"),
    ]);
  });

  test("has the open windows written, though no reading is new", async () => {
    enterMovedLake("killed");
    writeInput("north.csv", KILLED.files[0].first.replace(/.*$/, ""));
    await resume(KILLED.options);
    await expectRows(readBefore(KILLED));
  });

  test("has pruning finished, and keeps recompute from the pruned windows", async () => {
    enterMovedLake("pruned");
    const kept = PRUNED.runs.flat().filter(({ time }) => time >= PRUNED.keptFromMs);
    const windows = windowsOf(kept).filter((row) => row.window_start >= PRUNED.keptFromMs);
    await resume();
    await expectReadings(kept);
    expect(await windowRows()).toEqual(windows);
    await recompute("lake");
    expect(await windowRows()).toEqual(windows);
  });
});

describe("the stored clocks", () => {
  test("keep an input's latest time when older readings come", async () => {
    enterLakeInPlace("recomputed");
    writeInput("new.csv", crowd(6, 1).map(pointLine).join(""));
    await resume({ lateness: "0s" });
    expect(await watermarkMs()).toBe(timeOf(7));
  });

  test("doubt a lone reading that leaps from the newest time", async () => {
    enterMovedLake("recomputed");
    await resumeWith(crowd(LEAP_SWEEP, 1));
    expect(await watermarkMs()).toBe(timeOf(6));
  });

  test("move the watermark by the times of a scan that was cut short", async () => {
    enterLakeInPlace("stopped");
    writeInput("wind.csv", STOPPED.files[0].first.replace(/.*$/, ""));
    await resume();
    expect(await watermarkMs()).toBe(timeOf(5));
    await expectRows(readBefore(STOPPED));
  });

  test("go on doubting a lone reading", async () => {
    enterLakeInPlace("stray");
    await resumeWith(crowd(1, 1));
    expect(await watermarkMs()).toBe(timeOf(0));
    await expectRows([...STRAY, ...crowd(1, 1)]);
  });

  test("believe a doubted leap once another reading supports it", async () => {
    enterLakeInPlace("leap");
    expect(await watermarkMs()).toBe(timeOf(-1));
    const added = [...crowd(1, 4), ...crowd(LEAP_SWEEP - 1, 1)];
    await resumeWith(added);
    expect(await watermarkMs()).toBe(timeOf(LEAP_SWEEP - 1));
    await expectRows([...LEAP.believed, ...LEAP.doubted, ...added]);
  });
});

describe("a lake with a recompute log", () => {
  const { onTime, corrected, uncorrected } = RECOMPUTED;
  const all = [...onTime, ...corrected, ...uncorrected];
  const stale = [
    { fromMs: timeOf(-1), toMs: timeOf(1) },
    { fromMs: timeOf(4), toMs: timeOf(5) },
  ];

  test("has the corrected windows, and knows which are still stale", async () => {
    enterMovedLake("recomputed");
    expect(await lakeStatus("lake")).toMatchObject({ late: 3, staleWindows: 3, stale });
    await expectReadings(all);
    // The windows that start from sweep 4 on have not been recomputed.
    expect(await windowRows()).toEqual([
      ...windowsOf([...onTime, ...corrected]).filter((row) => row.window_start < timeOf(4)),
      ...windowsOf(onTime).filter((row) => row.window_start >= timeOf(4)),
    ]);
  });

  test("resumes, and is exact after another recompute", async () => {
    enterMovedLake("recomputed");
    await resumeWith(crowd(8, 2));
    expect(await lakeStatus("lake")).toMatchObject({ stale });
    await recompute("lake");
    expect(await lakeStatus("lake")).toMatchObject({ stale: [] });
    await expectRows([...all, ...crowd(8, 2)]);
  });

  test("has a view that opens", async () => {
    enterMovedLake("recomputed");
    const windowing = { windowMs: 60_000, slideMs: 60_000 };
    expect(await lakeStatus("view")).toMatchObject({
      settings: { ...windowing, format: "json", writer: "recompute" },
      readings: all.length,
    });
    expect(await windowRows("view")).toEqual(naiveWindows(all, windowing));
  });
});
