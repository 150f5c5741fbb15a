// `fixtures/format-1` was written by the first release, and must never be regenerated. Its stream
// took 9 of the 16 sweeps, then was killed among the renames of the commit that added 4 more.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { outputOf } from "@windrow/testdata/command";
import { scratchFolder } from "@windrow/testdata/scratch";
import { expect, test } from "vitest";
import { sql } from "../src/sql/sql.js";

function copyOfFixture() {
  const cwd = scratchFolder();
  cpSync(join(import.meta.dirname, "fixtures/format-1"), cwd, { recursive: true });
  const windrow = (line) => outputOf(line.split(" "), { cwd });
  const table = (name, lake) => sql(`from ${name} order by all`, { lake: join(cwd, lake) });
  return { windrow, table };
}

test("a lake of format 1 opens", async () => {
  const { windrow } = copyOfFixture();
  expect(JSON.parse(await windrow("status lake --json"))).toMatchObject({
    settings: { windowMs: 120_000, slideMs: 20_000, format: "parquet", places: "point" },
    watermarkMs: Date.parse("2017-05-08T22:23:40Z"),
    readings: 68,
  });
  expect(await windrow("batch max lake")).toBe('"max"\t10.4\n');
});

test("it resumes, and once corrected equals one run over all its files", async () => {
  const { windrow, table } = copyOfFixture();
  await windrow("stream sensors --out lake --once");
  await windrow("batch recompute lake");
  await windrow("stream sensors --out fresh --once");
  expect(await table("readings", "lake")).toHaveLength(87);
  for (const name of ["readings", "windows"]) {
    expect(await table(name, "lake")).toEqual(await table(name, "fresh"));
  }
});
