// Public files from people who do this job, with answers that DuckDB computed. They are not ours
// to publish, so these tests run only where WINDROW_SAMPLES names their folder.
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { runWindrow } from "@windrow/testdata/command";
import { scratchFolder } from "@windrow/testdata/scratch";
import { describe, expect, test } from "vitest";

const SAMPLES = process.env.WINDROW_SAMPLES && resolve(process.env.WINDROW_SAMPLES);

/** The rows of the folder's table of right answers. */
function rightAnswers() {
  const lines = SAMPLES ? readFileSync(join(SAMPLES, "README.md"), "utf8").split("\n") : [];
  return lines
    .filter((line) => /^\|[^|]+\| `--/.test(line))
    .map((line) => {
      const [, path = "", flags = "", ...figures] = line.split("|").map((cell) => cell.trim());
      const words = flags.match(/"[^"]*"|[^\s`]+/g)!.map((word) => word.replaceAll('"', ""));
      const [readings, missing, places, windows, rows, max, mean, stddev] = figures.map(Number);
      return {
        path,
        words,
        counts: { readings, missing, windows, rows },
        places,
        max,
        mean,
        stddev,
      };
    });
}

async function stream(path: string, flags: readonly string[]) {
  const lake = join(scratchFolder(), "lake");
  const outcome = await runWindrow([
    "stream",
    join(SAMPLES!, path),
    "--out",
    lake,
    "--once",
    "--json",
    ...flags,
  ]);
  return { lake, ...outcome };
}

async function batch(job: string, lake: string) {
  const { stdout } = await runWindrow(["batch", job, lake]);
  const pairs = stdout
    .trim()
    .split("\n")
    .map((line) => line.split("\t"));
  return new Map(pairs.map(([key, value]) => [key!.replaceAll('"', ""), Number(value)]));
}

describe.skipIf(!SAMPLES)("real files", () => {
  test("the table of right answers is found", () => {
    expect(rightAnswers().length).toBeGreaterThanOrEqual(7);
  });

  test.each(rightAnswers())("$path", async ({ path, words, counts, places, ...figures }) => {
    const { lake, stdout, stderr, status } = await stream(path, words);
    expect(status, stderr).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({ ...counts, rejected: 0, late: 0 });
    const [stats, byPlace] = await Promise.all([batch("stats", lake), batch("combine", lake)]);
    for (const [name, figure] of Object.entries(figures))
      expect(stats.get(name)).toBeCloseTo(figure!, 6);
    expect(byPlace.size).toBe(places);
  });

  test("a folder's table of locations places its turbines, and is not read as readings", async () => {
    const { words, counts } = rightAnswers().find(({ path }) => path.startsWith("sdwpf"))!;
    const locations = join(SAMPLES!, "sdwpf/sdwpf_baidukddcup2022_turb_location.CSV");
    const { stdout, stderr } = await stream("sdwpf", [...words, "--locations", locations]);
    expect(JSON.parse(stdout)).toMatchObject({ ...counts, rejected: 0 });
    expect(stderr).not.toContain("warning");
  });

  test.each([
    ["sf-wind", [], /Interval_End_Time is "2015-01-/],
    ["gfs-hurricane-grid/points.csv", ["--value", "u,v"], /--time-format yyyyMMddHH/],
    ["iem-asos", [], /--sensor station/],
  ])("%s with %j fails, and says why", async (path, flags, cause) => {
    expect(await stream(path, flags)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(cause),
    });
  });
});
