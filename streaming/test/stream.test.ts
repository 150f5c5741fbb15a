import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { lakeStatus } from "@windrow/sinks/lake-status";
import { scratchFolder } from "@windrow/testdata/scratch";
import { expect, test } from "vitest";
import { stream } from "../src/stream.js";

const FILES = { "wind.csv": "time,x,y,value\n1494282000,1,2,3\n", "bad.csv": "no reading\n" };

function run(folder, source, out, options = {}) {
  return stream(join(folder, source), { out, once: true, workers: 1, ...options });
}

test.each([
  ["wnid.csv", {}, /does not exist/],
  ["*.cvs", {}, /No file matches/],
  ["bad.csv", {}, /Found no reading/],
  ["wind.csv", { value: "gust" }, /no column "gust"/],
])("a run on %s with %j fails, and leaves no lake", async (source, options, message) => {
  const folder = scratchFolder(FILES);
  const out = join(scratchFolder(), "lake");
  await expect(run(folder, source, out, options)).rejects.toThrow(message);
  expect(existsSync(out)).toBe(false);
});

test.each([[{}], [{ "notes.txt": "mine" }]])(
  "a folder with %j is left as it was",
  async (files) => {
    const out = scratchFolder(files);
    await expect(run(scratchFolder(), "wnid.csv", out)).rejects.toThrow(/does not exist/);
    expect(readdirSync(out)).toEqual(Object.keys(files));
  },
);

test("a lake outlives a run on a mistyped source", async () => {
  const [folder, out] = [scratchFolder(FILES), scratchFolder()];
  await run(folder, "wind.csv", out);
  await expect(run(folder, "wnid.csv", out)).rejects.toThrow(/does not exist/);
  expect(await lakeStatus(out)).toMatchObject({ readings: 1 });
});
