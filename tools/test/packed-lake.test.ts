import { mkdirSync, readdirSync, readFileSync, renameSync, watch } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { DuckDBInstance } from "@duckdb/node-api";
import { recompute } from "@windrow/batch/recompute";
import { compact } from "@windrow/sinks/lake";
import { findParts, readRecords } from "@windrow/sinks/parts";
import { outputOf, startWindrow } from "@windrow/testdata/command";
import { naiveWindows } from "@windrow/testdata/oracle";
import { scratchFolder, writeFiles } from "@windrow/testdata/scratch";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { heatmap } from "../src/heatmap/heatmap.js";
import { report } from "../src/report/report.js";
import { serve } from "../src/serve/serve.js";
import { sql } from "../src/sql/sql.js";
import { streamReadings, windowRows } from "./streamed-lake.js";

const WINDOWING = { windowMs: 120_000, slideMs: 20_000 };
const MIDNIGHT_MS = Date.parse("2017-05-09");
const iso = (seconds) => new Date(MIDNIGHT_MS + 1000 * seconds).toISOString();

/** Two places, every 10 s. */
const series = (from, to) =>
  Array.from({ length: (to - from) / 5 }, (_, n) => ({
    time: MIDNIGHT_MS + 1000 * from + 10_000 * (n >> 1),
    x: n % 2,
    y: 0,
    value: (n * 37) % 101,
  }));

const partsOf = (lake) =>
  readdirSync(join(lake, "windows"), { recursive: true }).filter((path) => /part-/.test(path));

describe.each(["parquet", "json"])("a packed lake of %s", (format) => {
  const readings = series(-3000, 3000);
  const packedLake = (folder = scratchFolder()) =>
    streamReadings(folder, "all", readings, { format });

  test("is corrected in part or whole, with its other windows left as they are", async () => {
    const folder = scratchFolder();
    await packedLake(folder);
    const late = [-3500, -1000, 1000].map((seconds) => ({
      time: MIDNIGHT_MS + 1000 * seconds,
      x: 0,
      y: 0,
      value: 500,
    }));
    const lake = await streamReadings(folder, "late", late, { format });

    expect(await recompute(lake, { from: iso(-1200), to: iso(-900) })).toEqual({
      windows: 15,
      rows: 30,
    });
    expect(await windowRows(lake)).toEqual(naiveWindows([...readings, late[1]], WINDOWING));
    await recompute(lake);
    expect(await windowRows(lake)).toEqual(naiveWindows([...readings, ...late], WINDOWING));
    expect(partsOf(lake)).toHaveLength(2 + 7);
  });

  test("gives every command what a part for each window does", async () => {
    const lakes = [
      await packedLake(),
      await streamReadings(scratchFolder(), "all", readings, { format, partPerWindow: true }),
    ];
    expect(lakes.map((lake) => partsOf(lake).length)).toEqual([2 + 7, 305]);
    const [packed, plain] = await Promise.all(
      lakes.map(async (lake) => {
        const { url, close } = await serve({ lake, port: 0 });
        onTestFinished(close);
        const ask = (path) => fetch(`${url}api/${path}`);
        const out = join(scratchFolder(), "map.svg");
        const range = { from: iso(-100), to: iso(400) };
        const { windows } = await (await ask(`windows?to=${iso(500)}`)).json();
        return [
          await outputOf(["batch", "combine", lake, "--from", range.from, "--to", range.to]),
          await sql("SELECT count(*), sum(variability) FROM windows", { lake }),
          (await heatmap({ inputs: lake, out, ...range })).windows,
          await heatmap({ inputs: lake, out, at: iso(1234) }).then(() => readFileSync(out, "utf8")),
          { ...(await report({ lake, out: `${out}.html` })), out: "", mean: 0, stddev: 0 },
          windows.map(({ start, state }) => [start, state]),
          await (await ask(`history?x=1&y=0&at=${iso(0)}`)).json(),
          Buffer.from(await (await ask(`map?at=${iso(700)}`)).arrayBuffer()),
        ];
      }),
    );
    expect(packed).toEqual(plain);
    expect(packed[2]).toBe(25);
  });

  test("is read whole by a reader that listed it before it was compacted", async () => {
    const lake = await streamReadings(scratchFolder(), "all", series(-300, 300), { format });
    const parts = await findParts([lake]);
    expect(await compact(lake)).toEqual({ packed: 20, written: 1 });
    const starts = [];
    for (const part of parts)
      for await (const row of readRecords(part)) starts.push(row.window_start);
    expect(starts).toEqual(
      naiveWindows(series(-300, 300), WINDOWING).map((row) => row.window_start),
    );
  });

  test("is pruned to the window", async () => {
    const lake = await streamReadings(scratchFolder(), "all", readings, { format, retain: "30m" });
    expect(await windowRows(lake)).toEqual(
      naiveWindows(readings, WINDOWING).filter(
        (row) => row.window_end > MIDNIGHT_MS + 2_970_000 - 1_800_000,
      ),
    );
  });
});

test("a glob reader meets no row twice while streams and compactions are killed", async () => {
  const folder = scratchFolder();
  const [incoming, lake] = [join(folder, "in"), join(folder, "lake")];
  const flags = ["--out", lake, "--window", "1h", "--slide", "1h"];
  const days = Array.from({ length: 12 }, (_, day) =>
    Array.from({ length: 24 }, (_, hour) => ({
      time: MIDNIGHT_MS + 3_600_000 * (24 * day + hour),
      x: 1,
      y: 1,
      value: hour,
    })),
  );
  const deliver = (day) => {
    writeFiles(folder, {
      next: days[day]
        .map(({ time, x, y, value }) => `${time / 1000},${x},${y},${value}\n`)
        .join(""),
    });
    renameSync(join(folder, "next"), join(incoming, `${day}.csv`));
  };
  mkdirSync(incoming);
  deliver(0);
  await outputOf(["stream", incoming, ...flags, "--once"]);
  await compact(lake);

  const duckdb = await (await DuckDBInstance.create()).connect();
  const repeats = [];
  let isReading = true;
  const reader = (async () => {
    while (isReading) {
      const query = `SELECT count(*) - count(DISTINCT window_start) FROM '${lake}/windows/*/*.parquet'`;
      // A listed file may be gone by the time it is opened, which is an error and no wrong answer.
      await duckdb.runAndReadAll(query).then(
        (result) => repeats.push(Number(result.getRows()[0][0])),
        () => {},
      );
      await sleep(5);
    }
  })();

  for (let day = 1; day < days.length; day++) {
    deliver(day);
    if (day % 2 === 0) await outputOf(["stream", incoming, ...flags, "--once"]);
    // Counting steps, not milliseconds, puts the kills inside compactions on a machine of any speed.
    const { child, exited } = startWindrow(
      day % 2 === 0 ? ["compact", lake] : ["stream", incoming, ...flags],
    );
    let steps = 0;
    const watcher = watch(
      join(lake, "_windrow/recompute/staged"),
      () => ++steps >= day && child.kill("SIGKILL"),
    );
    await Promise.race([
      exited,
      vi
        .waitUntil(async () => partsOf(lake).length < 30 + day && steps > 0, { timeout: 60_000 })
        .catch(() => {}),
    ]);
    child.kill("SIGKILL");
    await exited;
    watcher.close();
  }
  isReading = false;
  await reader;
  expect(new Set(repeats)).toEqual(new Set([0]));

  await outputOf(["stream", incoming, ...flags, "--once"]);
  await outputOf(["compact", lake]);
  expect(await windowRows(lake)).toEqual(
    naiveWindows(days.flat(), { windowMs: 3_600_000, slideMs: 3_600_000 }),
  );
  expect(await sql("SELECT count(*)::INTEGER AS n FROM readings", { lake })).toEqual([
    { n: 12 * 24 },
  ]);
  expect(partsOf(lake)).toHaveLength(11 + 24);
}, 300_000);
