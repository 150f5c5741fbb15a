import { readFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "@windrow/testdata/scratch";
import { expect, test, vi } from "vitest";
import { node } from "../harness/command.js";
import { runRace } from "../harness/race.js";
import { raceTable } from "../harness/race-table.js";

vi.spyOn(console, "error").mockImplementation(() => {});

function running(name, script, rest = {}) {
  const answer = ({ stdoutFile }) => readFileSync(stdoutFile, "utf8").trim();
  return { name, command: () => node("-e", script), answer, ...rest };
}

test("contenders take turns, and a slow one runs once", async () => {
  const folder = scratchFolder();
  const log = join(folder, "log");
  const signing = (name, rest) =>
    running(name, `fs.appendFileSync(${JSON.stringify(log)}, "${name}")`, rest);
  const contenders = [signing("a"), signing("b"), signing("c", { limitSeconds: 100 })];
  await runRace({ title: "", contenders }, 2, folder);
  expect(readFileSync(log, "utf8")).toBe("abcab");
});

test("a wrong answer or a failure is a fault, and running out of time is not", async () => {
  const contenders = [
    running("baseline", "console.log(1)"),
    running("right", "console.log(1)"),
    running("wrong", "console.log(2)"),
    running("other work", "console.log(2)", { expected: "2" }),
    running("broken", "console.error('no ' + 'memory'); process.exit(3)"),
    running("endless", "setInterval(() => {}, 1000)", { limitSeconds: 0.1 }),
    { name: "absent", command: () => ({ argv: ["no-such-program"] }) },
  ];
  const standings = await runRace({ title: "", contenders }, 1, scratchFolder());
  expect(standings.map(({ fault }) => fault)).toEqual([
    undefined,
    undefined,
    "answer is 2, not 1",
    undefined,
    expect.stringContaining("ended with 3:\nno memory"),
    undefined,
    expect.stringContaining("ENOENT"),
  ]);
  expect(standings[5].runs).toMatchObject([{ timedOut: true }]);
});

test("the table gives medians, and ratios for each unit of work against their targets", () => {
  const standing = (contender, times, timedOut = false) => ({
    contender,
    answer: timedOut ? undefined : 1,
    runs: times.map((seconds) => ({ seconds, cpuSeconds: 0, peakMegabytes: 500, timedOut })),
  });
  const table = raceTable({ per: "byte" }, [
    standing({ name: "ours", work: 1, memoryLimitMegabytes: 400 }, [9, 1, 2]),
    standing({ name: "peer", work: 2, target: { atLeast: 5 } }, [24]),
    standing({ name: "slow", work: 1, target: { atLeast: 150 } }, [360], true),
  ]);
  expect(table.split("\n")).toMatchInlineSnapshot(`
    [
      "|      | time    | range       | memory | ratio per byte | target               | result  |",
      "| ---- | ------- | ----------- | ------ | -------------- | -------------------- | ------- |",
      "| ours | 2.00 s  | 1.00–9.00 s | 500 MB |                | ≤ 400 MB: **missed** |         |",
      "| peer | 24.0 s  | one run     | 500 MB | 6.00×          | ≥ 5×: met            | agrees  |",
      "| slow | > 360 s | one run     | 500 MB | > 180×         | ≥ 150×: met          | stopped |",
    ]
  `);
});
