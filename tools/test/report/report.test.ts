import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runWindrow } from "@windrow/testdata/command";
import { scratchFolder } from "@windrow/testdata/scratch";
import { expect, test } from "vitest";
import { report } from "../../src/report/report.js";
import { FIRST_MS, gridRows, makeLake, SLIDE_MS, startOf } from "../test-lake.js";

async function write(lake, options = {}) {
  const figures = await report({ lake, out: join(scratchFolder(), "report.html"), ...options });
  const html = readFileSync(figures.out, "utf8");
  return { figures, html, text: html.replace(/<[^>]*>/g, " ").replace(/\s+/g, " ") };
}

const WINDOWS = [
  [4, 7],
  [13, 16],
].map((values) => gridRows(2, 1, (x) => values[x]));

test("gives the statistics of every row, and the most variable places first", async () => {
  const { figures, text } = await write(await makeLake(WINDOWS), { unit: "m/s" });
  expect(figures).toMatchObject({ rows: 4, max: 16, min: 4, mean: 10, places: 2, windows: 2 });
  expect(figures.stddev).toBeCloseTo(Math.sqrt(22.5), 12);
  expect(text).toContain("Max 16 m/s Min 4 m/s Mean 10 m/s Stddev 4.7434 m/s");
  expect(text).toContain("(1, 0) 11.5 16 (0, 0) 8.5 13");
});

test("keeps to --from and --to", async () => {
  const lake = await makeLake(WINDOWS);
  expect((await write(lake, { from: startOf(1) })).figures).toMatchObject({ rows: 2, min: 13 });
  expect((await write(lake, { to: startOf(1) })).figures).toMatchObject({ rows: 2, max: 7 });
});

test("tells of missing, late and rejected readings, silent sensors and unsettled windows", async () => {
  const rowsOf = (...sensors) => sensors.map((sensor) => ({ sensor, variability: 1 }));
  const windows = [rowsOf("well", "dead", "slow"), rowsOf("well", "slow"), rowsOf("well")];
  const lake = await makeLake(windows, {
    counts: { readings: 1234, missing: 5, late: 6, rejected: 7 },
    watermarkMs: FIRST_MS + 3 * SLIDE_MS,
    stale: [{ fromMs: FIRST_MS, toMs: FIRST_MS + 2 * SLIDE_MS, commit: 1 }],
  });
  const { text } = await write(lake);
  expect(text).toContain("Missing values 5 Late readings 6 Rejected lines 7 Silent sensors 1");
  expect(text).toMatch(
    /1,234 readings.*1 provisional window.*2 stale windows.*dead 2017-05-08 22:20:00/,
  );
  expect(text).toContain("Each sensor against time");
});

test("is one file with no script, whatever the names", async () => {
  const name = '"><script src="//example.com"></script>';
  const lake = await makeLake([[{ sensor: name, variability: 1 }]]);
  const { html } = await write(lake, { title: name, unit: name });
  expect(html).not.toMatch(/<script|<link|(src|href)="(?!data:)|NaN|undefined/);
});

test("the command refuses a folder that is no lake", async () => {
  const outcome = await runWindrow(["report", ".", "-o", "r.html"], { cwd: scratchFolder() });
  expect(outcome).toMatchObject({ status: 1, stderr: expect.stringContaining("is not a lake") });
});

test("is not saved under the name of another format", async () => {
  const out = join(scratchFolder(), "report.pdf");
  await expect(report({ lake: await makeLake(WINDOWS), out })).rejects.toThrow(/end it in \.html/);
});
