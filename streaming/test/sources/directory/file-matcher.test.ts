import * as fs from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { scratchFolder, writeFiles } from "@windrow/testdata/scratch";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { follow, manualClock, numberedLines, readOnce, textOf } from "../follower.js";

/** File operations by names within `folder`. */
function shellIn(folder) {
  const at = (name) => join(folder, name);
  return {
    write: (name, text) => writeFiles(folder, { [name]: text }),
    append: (name, text) => fs.appendFileSync(at(name), text),
    move: (from, to) => fs.renameSync(at(from), at(to)),
    copy: (from, to) => fs.copyFileSync(at(from), at(to)),
    link: (from, to) => fs.symlinkSync(at(from), at(to)),
    gzip: (from, to) => fs.writeFileSync(at(to), gzipSync(fs.readFileSync(at(from)))),
    touch: (name) => fs.utimesSync(at(name), 5, 5),
    remove: (name) => fs.rmSync(at(name)),
  };
}

describe.each([3, 40_000])("a file of %i lines that was read", (count) => {
  const old = numberedLines("old", count);
  const text = textOf(old);
  const other = numberedLines("new", count);
  const edited = old.with(count >> 1, old[count >> 1].replace("old", "odd"));

  // biome-ignore format: a table
  const cases = [
    ["touched", [["touch", "a.log"]], []],
    ["renamed", [["move", "a.log", "b.csv"]], []],
    ["renamed and grown", [["move", "a.log", "b.csv"], ["append", "b.csv", "1\n"]], ["1"]],
    ["rotated", [["append", "a.log", "1\n"], ["move", "a.log", "a.log.1"], ["write", "a.log", "2\n"]], ["2", "1"]],
    ["copied and truncated", [["append", "a.log", "1\n"], ["copy", "a.log", "z"], ["write", "a.log", "2\n"]], ["2", "1"]],
    ["rotated and compressed", [["append", "a.log", "1\n"], ["gzip", "a.log", "z.gz"], ["remove", "a.log"]], ["1"]],
    ["saved longer by an editor", [["write", ".new", `${text}1\n`], ["move", "a.log", "a.log~"], ["move", ".new", "a.log"]], ["1"]],
    ["linked to", [["link", "a.log", "latest"]], []],
    ["copied", [["copy", "a.log", "b.log"], ["touch", "b.log"]], old],
    ["joined by one with the same head", [["write", "b.log", `${text}1\n`]], [...old, "1"]],
    ["removed, and its inode free for other content", [["remove", "a.log"], ["write", "b.log", textOf(other)]], other],
    ["removed, and its inode free for equal content", [["remove", "a.log"], ["write", "b.log", text], ["touch", "b.log"]], old],
    ["truncated", [["write", "a.log", "1\n"]], ["1"], /a.log was truncated/],
    ["replaced at the same size", [["write", "a.log", textOf(other)], ["touch", "a.log"]], other, /a.log was replaced/],
    ["edited in the middle", [["write", "a.log", textOf(edited)], ["touch", "a.log"]], edited, /a.log was replaced/],
  ];

  test.each(cases)("is %s between runs", async (_, steps, expected, warning) => {
    const folder = scratchFolder({ "a.log": text });
    const positions = new Map();
    await readOnce(folder, positions);
    for (const [verb, ...names] of steps) shellIn(folder)[verb](...names);
    const { scan, warnings } = await follow(folder, { positions, once: true });
    expect((await scan()).join()).toBe(expected.join());
    expect(warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
    expect(await readOnce(folder, positions)).toEqual([]);
  });

  test.each(cases)("is %s while watched", async (_, steps, expected, warning) => {
    const folder = scratchFolder({ "a.log": text });
    const skip = manualClock();
    const { scan, lines, warnings } = await follow(folder);
    await scan();
    for (const [verb, ...names] of steps) {
      shellIn(folder)[verb](...names);
      // With its name and time unchanged so far, a copy could not be told from a move.
      if (verb !== "write" || names[0] !== "b.log") await scan();
    }
    await scan();
    skip(5000);
    await scan();
    expect(lines.slice(count).sort().join()).toBe(expected.toSorted().join());
    expect(warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
  });
});

test("a log that grows between its copy and its truncation is not read twice", async () => {
  const folder = scratchFolder({ "a.log": "1\n2\n" });
  const shell = shellIn(folder);
  const skip = manualClock();
  const { scan, lines } = await follow(folder);
  await scan();
  shell.copy("a.log", "a.log.1");
  shell.append("a.log", "dropped by the truncation\n");
  await scan();
  shell.write("a.log", "3\n");
  await scan();
  skip(5000);
  await scan();
  expect(lines).toEqual(["1", "2", "3"]);
});

test("an unread log that is found half compressed is read once", async () => {
  const packed = gzipSync("1\n2\n");
  const folder = scratchFolder({ "a.log": "1\n2\n", "a.log.gz": packed.subarray(0, -8) });
  const skip = manualClock();
  const { scan, lines } = await follow(folder);
  await scan();
  shellIn(folder).write("a.log.gz", packed);
  shellIn(folder).remove("a.log");
  await scan();
  skip(5000);
  await scan();
  expect(lines).toEqual(["1", "2"]);
});

test("two logs that are written alike are both read in the end", async () => {
  const folder = scratchFolder({ a: "0\n" });
  const skip = manualClock();
  const { scan, lines } = await follow(folder);
  await scan();
  writeFiles(folder, { b: "0\n" });
  for (let second = 1; second < 40; second++) {
    for (const name of ["a", "b"]) shellIn(folder).append(name, `${second}\n`);
    skip(1000);
    await scan();
  }
  expect(lines).toHaveLength(80);
});

test("a folder that is restored elsewhere, with new inodes and times, is not read again", async () => {
  const files = { "a.csv": "h\n", "b.csv": "h\n1\n", "in/b.csv": "h\n1\n", "c.csv": "h\n1\n2\n" };
  const positions = new Map();
  await readOnce(scratchFolder(files), positions);
  expect(await readOnce(scratchFolder({ ...files, "b.csv": "h\n1\n3\n" }), positions)).toEqual([
    "3",
  ]);
  expect(positions.size).toBe(4);
});

test("any run of appends, rotations and restarts reads each line once", async () => {
  const verbs = fc.constantFrom("append", "append", "move", "copy", "compress", "scan", "restart");
  const history = fc.array(verbs, { maxLength: 30, size: "max" });
  await fc.assert(fc.asyncProperty(history, expectEachLineOnce), { numRuns: 60 });
});

async function expectEachLineOnce(history) {
  const folder = scratchFolder({ log: "" });
  const shell = shellIn(folder);
  const [positions, written, read, rotated] = [new Map(), [], [], []];
  let reader = await follow(folder, { positions });
  for (const [index, verb] of history.entries()) {
    if (verb === "append") {
      written.push(`line ${index}`);
      shell.append("log", `line ${index}\n`);
    } else if (verb === "move" || verb === "copy") {
      rotated.push(`log.${index}`);
      shell[verb]("log", `log.${index}`);
      shell.write("log", "");
    } else if (verb === "compress" && rotated.length > 0) {
      shell.gzip(rotated[0], `${rotated[0]}.gz`);
      shell.remove(rotated.shift());
    } else if (verb === "restart") reader = await follow(folder, { positions });
    else read.push(...(await reader.scan()));
  }
  read.push(...(await readOnce(folder, positions)));
  expect(read.sort()).toEqual(written.sort());
}
