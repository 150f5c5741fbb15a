import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "@windrow/testdata/scratch";
import { expect, test } from "vitest";
import { runJob } from "../../src/index.js";

const INPUT = { "in.json": '{"variability": 7}\n' };

function maxInto(folder, options = {}) {
  return runJob("max", join(folder, "in.json"), { output: join(folder, "out"), ...options });
}

test("gets parts and _SUCCESS, and is replaced only when asked", async () => {
  const folder = scratchFolder({ ...INPUT, "out/part-00007": "old" });
  await expect(maxInto(folder)).rejects.toThrow("already exists; add --overwrite");
  await maxInto(folder, { overwrite: true });
  expect(readdirSync(folder)).toEqual(["in.json", "out"]);
  expect(readdirSync(join(folder, "out"))).toEqual(["_SUCCESS", "part-00000"]);
  expect(readFileSync(join(folder, "out/part-00000"), "utf8")).toBe('"max"\t7\n');
});

test("never replaces what is not a job's output", async () => {
  const folder = scratchFolder({ ...INPUT, "out/notes.txt": "mine" });
  await expect(maxInto(folder, { overwrite: true })).rejects.toThrow("holds notes.txt");
});

test("a job that fails leaves nothing", async () => {
  const folder = scratchFolder(INPUT);
  await expect(maxInto(folder, { options: { field: "speed" } })).rejects.toThrow("no column");
  expect(readdirSync(folder)).toEqual(["in.json"]);
});
