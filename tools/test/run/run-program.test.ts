import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { runWindrow, startWindrow } from "@windrow/testdata/command";
import { scratchFolder, writeFiles } from "@windrow/testdata/scratch";
import { describe, expect, it, vi } from "vitest";

const IMPORTS = 'import { aggregators, fromItems, readLines } from "windrow/streaming";\n';

function run(code, ...args) {
  return runWindrow(["run", "main.ts", ...args], {
    cwd: scratchFolder({ "main.ts": IMPORTS + code }),
  });
}

function partsIn(folder) {
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => name[0] !== ".") : [];
  return names.sort().map((name) => [name, readFileSync(join(folder, name), "utf8")]);
}

describe("windrow run", () => {
  it("gives a program its arguments, and prints what it exports", async () => {
    const code = "export default fromItems<string>(process.argv.slice(2)).print(2);";
    const { stdout } = await run(code, "a", "--once", "--", "--own", "c");
    expect(stdout).toMatch(/^--- \S+ to \S+\na\n--own\n\.\.\. and 1 more\n$/);
  });

  it.each([
    [
      "export default fromItems([1]).map((n) => n.a.b).print();",
      [],
      1,
      /main\.ts:2:\d+: Cannot read/,
    ],
    ["export default fromItems([1]);", [], 2, /Only outputs can be run/],
    ["export default class {}", [], 2, /run a Job with windrow batch/],
    ['export default readLines("nowhere").print();', [], 1, /nowhere/],
    ["fromItems([1]).print();", [], 0, /built 1 output that it never ran/],
    ["fromItems([1]).print(); export default fromItems([2]).print();", [], 0, /built 1 output/],
    ["", ["--checkpoint", "state"], 2, /--checkpoint was not used/],
  ])("explains %j in one line", async (code, flags, status, message) => {
    const outcome = await run(code, ...flags);
    expect(outcome).toMatchObject({ status, stderr: expect.stringMatching(message) });
    expect(outcome.stderr.trimEnd()).not.toContain("\n");
  });

  it("does not warn of an output that the program runs later", async () => {
    const code = "const output = fromItems([1]).print(); setTimeout(() => output.run());";
    expect(await run(code)).toMatchObject({ stdout: expect.stringMatching(/\n1\n$/), stderr: "" });
  });

  it("saves what it has read when it is interrupted", async () => {
    const code = `export default readLines("in", { batch: "1d" })
      .map((line) => (console.log(line), line)).saveAsText("out");`;
    const cwd = scratchFolder({ "main.ts": IMPORTS + code, "in/a": "seen\n" });
    const { child, output, exited } = startWindrow(["run", "main.ts"], { cwd });
    await vi.waitFor(() => expect(output.stdout).toContain("seen"), 60_000);
    child.kill("SIGINT");
    expect((await exited).status).toBe(0);
    expect(partsIn(join(cwd, "out"))).toEqual([[expect.any(String), "seen\n"]]);
  });

  it("ends with the files of an unbroken run, however often it is killed", async () => {
    const code = `
      const lines = readLines("in", { batch: "20ms" });
      const pairs = lines.withEventTime(Number, { batch: "1s" }).map((line) => [+line % 7, +line]);
      export default [
        pairs.aggregateByKeyAndWindow(aggregators.extent, "5s").sortBy(([key]) => key).saveAsJson("windows"),
        pairs.updateStateByKey((all, n = 0) => n + all.length).sortBy(([key]) => key).saveAsJson("totals"),
        lines.saveAsText("copy"),
      ];`;
    const [broken, unbroken] = [0, 1].map(() => scratchFolder({ "main.ts": IMPORTS + code }));
    const command = ["run", "main.ts", "--checkpoint", "state"];
    const written = [];
    const addFile = () => {
      const times = Array.from({ length: 20 }, (_, at) => String(50 * (written.length + at)));
      for (const cwd of [broken, unbroken])
        writeFiles(cwd, { [`in/${times[0]}`]: `${times.join("\n")}\n` });
      written.push(...times);
    };

    for (let kills = 0; kills < Number(process.env.WINDROW_KILLS ?? 6); kills++) {
      const partCount = partsIn(join(broken, "copy")).length;
      addFile();
      const { child, exited } = startWindrow(command, { cwd: broken });
      const hasGoneOn = () =>
        expect(partsIn(join(broken, "copy")).length).toBeGreaterThan(partCount);
      await vi.waitFor(hasGoneOn, { timeout: 60_000, interval: 10 });
      addFile();
      addFile();
      // Any moment will do: these only spread the kills over the steps of a commit.
      await sleep((kills * 17) % 90);
      child.kill("SIGKILL");
      await exited;
    }

    for (const cwd of [broken, unbroken]) {
      const outcome = await runWindrow([...command, "--once", "--drain"], { cwd });
      expect(outcome).toMatchObject({ status: 0, stderr: "" });
    }
    for (const folder of ["windows", "totals"]) {
      expect(partsIn(join(broken, folder))).toEqual(partsIn(join(unbroken, folder)));
      expect(partsIn(join(broken, folder)).length).toBeGreaterThanOrEqual(written.length / 20);
    }
    const copied = partsIn(join(broken, "copy")).flatMap(([, text]) => text.trim().split("\n"));
    expect(copied.sort()).toEqual(written.sort());
  }, 600_000);
});
