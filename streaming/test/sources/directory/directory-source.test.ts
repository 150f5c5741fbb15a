import * as fs from "node:fs";
import { join } from "node:path";
import { WindrowError } from "@windrow/core/errors";
import { FILE_CHUNK_BYTES, lineFormat } from "@windrow/formats/text";
import { scratchFolder, writeFiles } from "@windrow/testdata/scratch";
import { describe, expect, test } from "vitest";
import { follow, manualClock, numberedLines, readOnce, textOf } from "../follower.js";

describe("finding files", () => {
  test("reads subfolders, in natural order", async () => {
    const folder = scratchFolder({ "s10.csv": "c\n", "s9.csv": "b\n", "day 1/x.csv": "a\n" });
    expect(await readOnce(folder)).toEqual(["a", "b", "c"]);
  });

  test("takes a single file or a glob", async () => {
    const folder = scratchFolder({ "a.csv": "a\n", "b.txt": "b\n", "in/c.csv": "c\n" });
    expect(await readOnce(join(folder, "b.txt"))).toEqual(["b"]);
    expect(await readOnce(join(folder, "**/*.csv"))).toEqual(["a", "c"]);
  });

  test("names a source that is missing, and a glob that matches nothing", async () => {
    const folder = scratchFolder();
    await expect(follow(join(folder, "nope"))).rejects.toThrow(/nope does not exist/);
    await expect(readOnce(join(folder, "*.csv"))).rejects.toThrow(/No file matches/);
  });

  test("reads a new file however old its modification time", async () => {
    const folder = scratchFolder({ "b.csv": "b\n", ".a": "a\n" });
    const { scan } = await follow(folder);
    await scan();
    fs.utimesSync(join(folder, ".a"), new Date("2001-01-01"), new Date("2001-01-01"));
    fs.renameSync(join(folder, ".a"), join(folder, "a.csv"));
    expect(await scan()).toEqual(["a"]);
    expect(await scan()).toEqual([]);
  });

  test.each([".a.csv", "_a.csv", "a.csv.tmp", "a.csv._COPYING_", "a.csv~"])(
    "leaves %s until it is renamed",
    async (name) => {
      const folder = scratchFolder({ [name]: "a\n" });
      const { scan } = await follow(folder);
      expect(await scan()).toEqual([]);
      fs.renameSync(join(folder, name), join(folder, "a.csv"));
      expect(await scan()).toEqual(["a"]);
    },
  );

  test("survives files that move or vanish between listing and reading", async () => {
    const big = numberedLines("x".repeat(100), 50_000);
    const folder = scratchFolder({ a: textOf(big), b: "b\n", c: "c\n" });
    const reader = await follow(folder, { once: true });
    const push = reader.lines.push.bind(reader.lines);
    reader.lines.push = (line) => {
      if (line === big[0]) {
        fs.renameSync(join(folder, "a"), join(folder, "b2"));
        fs.renameSync(join(folder, "c"), join(folder, "a"));
        fs.rmSync(join(folder, "b"));
      }
      return push(line);
    };
    expect((await reader.scan()).sort().join()).toBe([...big, "c"].sort().join());
  });

  test("reads neither its own output nor another lake", async () => {
    const folder = scratchFolder({
      "a.csv": "a\n",
      "out/part.json": "output\n",
      "old/_windrow/lake.json": "{}",
      "old/windows/part.json": "window\n",
    });
    const alias = join(scratchFolder(), "alias");
    fs.symlinkSync(folder, alias);
    expect(await readOnce(folder, new Map(), { outputs: [join(alias, "out")] })).toEqual(["a"]);
    await expect(follow(folder, { outputs: [alias] })).rejects.toThrow(/both read and written/);
  });

  test("reads only the readings of a lake, and may lie beside its own output's tables", async () => {
    const lake = scratchFolder({
      "_windrow/lake.json": "{}",
      "readings/day/a": "reading\n",
      "windows/day/a": "window\n",
      "incoming/day/a": "incoming\n",
    });
    const readInto = (name) => readOnce(join(lake, name), new Map(), { outputs: [lake] });
    expect(await readOnce(lake)).toEqual(["reading"]);
    expect(await readInto("incoming")).toEqual(["incoming"]);
    await expect(readInto("readings/day")).rejects.toThrow(/both read and written/);
  });

  test("says once that it skips a README", async () => {
    const folder = scratchFolder({ "README.md": "Hello\n", "a.csv": "a\n" });
    const { scan, notes, lines } = await follow(folder);
    await scan();
    writeFiles(folder, { "b.csv": "b\n" });
    await scan();
    expect(lines).toEqual(["a", "b"]);
    expect(notes).toEqual([expect.stringContaining("README.md")]);
  });

  test("hears of new files, folders and lines without a poll", async () => {
    const folder = scratchFolder({ "a.csv": "a\n" });
    manualClock();
    const { source, scan, lines } = await follow(join(folder, "**/*.csv"));
    await scan();
    const changes = [
      () => writeFiles(folder, { "no.txt": "no\n", "b.csv": "b\n" }),
      () => fs.mkdirSync(join(folder, "new")),
      () => writeFiles(folder, { "new/c.csv": "c\n" }),
      () => fs.appendFileSync(join(folder, "new/c.csv"), "d\n"),
    ];
    for (const change of changes) {
      change();
      await source.wait(Infinity);
      await scan();
    }
    while (lines.length < 4) await source.wait(Infinity).then(() => scan());
    expect(lines).toEqual(["a", "b", "c", "d"]);
  });

  test("finds by polling what no notice tells of", async () => {
    const target = join(scratchFolder({ "a.csv": "a\n" }), "a.csv");
    const folder = scratchFolder();
    fs.symlinkSync(target, join(folder, "link.csv"));
    const skip = manualClock();
    const { source, scan } = await follow(folder);
    await scan();
    fs.appendFileSync(target, "b\n");
    skip(600_000);
    await source.wait(Infinity);
    expect(await scan()).toEqual(["b"]);
  });

  test("stamps a backlog by modification time, and later files as they arrive", async () => {
    const folder = scratchFolder({ "a.csv": "a\n" });
    fs.utimesSync(join(folder, "a.csv"), 1000, 1000);
    const { scan, stamps } = await follow(folder);
    await scan();
    writeFiles(folder, { "b.csv": "b\n" });
    fs.utimesSync(join(folder, "b.csv"), 2000, 2000);
    const beforeMs = Date.now();
    await scan();
    expect(stamps[0]).toBe(1_000_000);
    expect(stamps[1]).toBeGreaterThanOrEqual(beforeMs);
  });
});

describe("growing files", () => {
  test("waits for the rest of a half-written line", async () => {
    const folder = scratchFolder({ "a.csv": "one\ntw" });
    manualClock();
    const { scan, origins, rejected } = await follow(folder);
    expect(await scan()).toEqual(["one"]);
    expect(await scan()).toEqual([]);
    fs.appendFileSync(join(folder, "a.csv"), "o\n");
    expect(await scan()).toEqual(["two"]);
    expect(origins[1]).toEqual({ file: join(folder, "a.csv"), line: 2 });
    expect(rejected).toEqual([]);
  });

  test("reads an unended last line once the file has settled", async () => {
    const folder = scratchFolder({ "a.csv": "one\ntwo" });
    const skip = manualClock();
    const { scan } = await follow(folder, { settle: "10m" });
    await scan();
    skip(300_000);
    expect(await scan()).toEqual([]);
    skip(301_000);
    expect(await scan()).toEqual(["two"]);
  });

  test.each([
    ["utf8", "", ["3\r\nnext\n"], ["3"]],
    ["utf8", "", ["3", "4\nnext\n"], ["3", "4"]],
    ["utf8", "", ["\nnext\n"], []],
    ["utf16le", "\ufeff", ["3\r\nnext\r\n"], ["3"]],
  ])("never takes the rest of a line for a line (%s, %j, %j)", async (code, mark, adds, rests) => {
    const file = join(scratchFolder({ a: Buffer.from(`${mark}first\n1.2`, code) }), "a");
    const positions = new Map();
    expect(await readOnce(file, positions)).toEqual(["first", "1.2"]);
    const [lines, origins, rejected] = [[], [], []];
    for (const added of adds) {
      fs.appendFileSync(file, added, code);
      const reader = await follow(file, { positions, once: true });
      lines.push(...(await reader.scan()));
      origins.push(...reader.origins);
      rejected.push(...reader.rejected);
      expect(reader.warnings).toHaveLength(reader.rejected.length);
    }
    expect(lines).toEqual(["next"]);
    expect(origins).toEqual([{ file, line: 3 }]);
    expect(rejected.map(({ text }) => text)).toEqual(rests);
  });

  test("resumes after any chunk of a long file, with its line numbers", async () => {
    const lines = [...numberedLines("x".repeat(99), 50_000), "y".repeat(FILE_CHUNK_BYTES + 9), "z"];
    const folder = scratchFolder({ "a.csv": textOf(lines) });
    const [positions, read] = [new Map(), []];
    while (read.length < lines.length) {
      const { scan, origins } = await follow(folder, { positions });
      const firstLine = read.length + 1;
      for (const line of await scan(1)) read.push(line);
      expect(origins[0].line).toBe(firstLine);
    }
    expect(read.join() === lines.join()).toBe(true);
    expect(await readOnce(folder, positions)).toEqual([]);
  });
});

describe("files that the format refuses", () => {
  const format = {
    framer(options) {
      if (!options.name.endsWith(".bad")) return lineFormat.framer(options);
      const take = () => {
        throw new WindrowError(`${options.name} has no such column.`);
      };
      return { take, save: () => null };
    },
  };

  test("are reported, leave the rest alone, and are read by a run that can", async () => {
    const folder = scratchFolder({ "a.bad": "a\n", "b.csv": "b\n" });
    const { scan, warnings, rejected, positions } = await follow(folder, { format });
    expect(await scan()).toEqual(["b"]);
    fs.appendFileSync(join(folder, "a.bad"), "more\n");
    await scan();
    expect(warnings).toEqual([expect.stringContaining("a.bad has no such column")]);
    expect(rejected).toMatchObject([{ origin: { file: join(folder, "a.bad") } }]);
    expect(await readOnce(folder, positions)).toEqual(["a", "more"]);
  });

  test("fail the run if nothing else can be read", async () => {
    const folder = scratchFolder({ "a.bad": "a\n" });
    await expect(readOnce(folder, new Map(), { format })).rejects.toThrow(/no such column/);
  });
});
