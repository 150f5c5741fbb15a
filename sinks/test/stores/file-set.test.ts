import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "@windrow/testdata/scratch";
import { expect, test } from "vitest";
import { openFileSet } from "../../src/stores/file-set.js";

const PATHS = ["a.csv", "b.json", "day/c.csv", "day/hour/d.csv", "old [1]/e.csv"];
const TEMPORARY = [".a.csv", "_b", "c.tmp", "d.csv._COPYING_", "e.csv~", "_temporary/f.csv"];

function tree() {
  return scratchFolder(Object.fromEntries([...PATHS, ...TEMPORARY].map((path) => [path, ""])));
}

test.each([
  ["", "folder", PATHS],
  ["a.csv", "file", ["a.csv"]],
  ["c.tmp", "file", ["c.tmp"]],
  ["later", "missing", []],
  ["*.csv", "glob", ["a.csv"]],
  ["*.{csv,json}", "glob", ["a.csv", "b.json"]],
  ["*/*.csv", "glob", ["day/c.csv", "old [1]/e.csv"]],
  ["day/**/*.csv", "glob", ["c.csv", "hour/d.csv"]],
  ["d?y/", "glob", ["day/c.csv", "day/hour/d.csv"]],
  ["old [1]", "folder", ["e.csv"]],
  ["old [1]/*.csv", "glob", ["e.csv"]],
])("%j is a %s", async (location, kind, paths) => {
  const files = await openFileSet(join(tree(), location));
  expect(files.kind).toBe(kind);
  expect((await files.walk()).map(({ path }) => path)).toEqual(paths);
  expect(paths.every(files.holds)).toBe(true);
  expect(files.holds("day/.c.csv")).toBe(false);
});

test("survives links that loop or lead nowhere", async () => {
  const folder = tree();
  symlinkSync(folder, join(folder, "day/up"));
  symlinkSync("itself", join(folder, "itself"));
  symlinkSync("nowhere", join(folder, "broken"));
  expect((await (await openFileSet(folder)).walk()).map(({ path }) => path)).toEqual(PATHS);
});

test("skips the folders that its caller turns down", async () => {
  const files = await (await openFileSet(tree())).walk((folder) => folder !== "day/");
  expect(files.map(({ path }) => path)).toEqual(["a.csv", "b.json", "old [1]/e.csv"]);
});
