import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { runWindrow, startWindrow } from "@windrow/testdata/command";
import { scratchFolder, writeFiles } from "@windrow/testdata/scratch";
import { expect, test } from "vitest";
import { streamReadings } from "../streamed-lake.js";

const GREP = `import { writeFileSync } from "node:fs";
  import { Job } from "windrow/batch";
  export default class extends Job {
    word = this.option("word", "a", "what to look for");
    *mapper(_: null, line: string) {
      console.log("noise");
      this.incrementCounter("lines", "read");
      if (line === "hang") for (writeFileSync("hanging", ""); ; );
      if (line.includes(this.word)) yield [this.inputFile, line];
    }
  }`;

test("runs a job file on standard input, with its own flag, and keeps logs off the output", async () => {
  const cwd = scratchFolder({ "grep.ts": GREP });
  const run = await runWindrow(["batch", "grep.ts", "--word", "b", "-"], { cwd, stdin: "a\nb\n" });
  expect(run).toMatchObject({ status: 0, stdout: '"standard input"\t"b"\n' });
  expect(run.stderr).toContain("Counters: 1\n\tlines\n\t\tread=2\n");
  expect((await runWindrow(["batch", "grep.ts", "--help"], { cwd })).stdout).toContain(
    "what to look for",
  );
});

test("--from and --to skip parts unread", async () => {
  const readings = [0, 1, 200, 201].map((second) => ({
    time: second * 1000,
    x: 1,
    y: 2,
    value: second ** 2,
  }));
  const lake = await streamReadings(scratchFolder(), "all", readings);
  writeFiles(lake, {
    "windows/date=1970-01-01/part-19700101T000000.000Z-00000.parquet": "damaged",
  });
  const run = await runWindrow(["batch", "combine", lake, "--from", "1970-01-01T00:01:00Z"]);
  expect(run).toMatchObject({ status: 0, stdout: "[1, 2]\t401\n" });
});

test("Ctrl-C stops a busy job, and leaves no output or temporary file", async () => {
  const cwd = scratchFolder({ "grep.ts": GREP, lines: "hang\n" });
  const env = { TMPDIR: scratchFolder() };
  const { child, exited } = startWindrow(["batch", "grep.ts", "lines", "-o", "out"], { cwd, env });
  await expect.poll(() => existsSync(join(cwd, "hanging")), { timeout: 100_000 }).toBe(true);
  child.kill("SIGINT");
  expect(await exited).toMatchObject({ status: 1, stderr: expect.stringContaining("was stopped") });
  expect(readdirSync(env.TMPDIR)).toEqual([]);
  expect(readdirSync(cwd)).toEqual(["grep.ts", "hanging", "lines"]);
});

test.each([
  [["median", "."], 'There is no job "median"'],
  [["max", ".", "--sample"], "no option --sample"],
  [["combine", ".", "--using", "sum"], "choose mean, max or min"],
  [["kmeans", ".", "-k", "0"], "-k must be a whole number"],
  [["stats"], "There is no input"],
  [["stats", "hdfs:///lake"], "needs -r hadoop"],
  [["recompute"], "takes one lake"],
])("batch %j is wrong usage", async (args, message) => {
  const run = await runWindrow(["batch", ...args]);
  expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
