import { readFileSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";
import { silentLogger } from "@windrow/core/logger";
import { scratchFolder } from "@windrow/testdata/scratch";
import { expect, test } from "vitest";
import { fileInMemory } from "../../src/files/input-file.js";
import type { ReadingOptions } from "../../src/readings/options.js";
import { parseReadings } from "../../src/readings/parse-readings.js";
import { readingFormat } from "../../src/readings/reading-format.js";
import { rowsOf, T0 } from "./read.js";

/** Reads the result of `query`, as DuckDB writes it. */
async function readParquet(query: string, options: ReadingOptions = {}, firstRow = 0) {
  const folder = scratchFolder();
  const duck = await DuckDBInstance.create();
  await (await duck.connect()).run(
    `COPY (${query}) TO '${folder}/a.parquet' (ROW_GROUP_SIZE 2048)`,
  );
  duck.closeSync();
  const format = await readingFormat(options, silentLogger);
  const result = { rows: [] as unknown[][], missing: 0, reasons: [] as string[] };
  const file = fileInMemory("a.parquet", readFileSync(`${folder}/a.parquet`));
  for await (const { payload } of format.table!(file, firstRow)) {
    const parsed = await parseReadings(structuredClone(payload), 0);
    result.rows.push(...rowsOf(parsed));
    result.missing += parsed.missing;
    result.reasons.push(...parsed.rejected.map(({ reason }) => reason));
  }
  return result;
}

const PARIS = { timezone: "Europe/Paris" };

test.each([
  ["TIMESTAMP '2017-05-08 22:20'", {}, T0],
  ["TIMESTAMP '2017-05-09 00:20'", PARIS, T0],
  ["TIMESTAMPTZ '2017-05-08 22:20:00+00'", PARIS, T0],
  ["TIMESTAMP_NS '1970-01-01 00:00:20'", {}, 20_000],
  ["DATE '1970-01-02'", {}, 86_400_000],
  ["'2017-05-09 00:20'", PARIS, T0],
  ["1494282000", {}, T0],
  ["1494282000000999999", {}, T0],
])("reads the time %s with %j", async (time, options, expected) => {
  const query = `SELECT ${time} AS time, 1 AS x, 47.1::FLOAT AS y, 12.25::DECIMAL(6, 2) AS value`;
  expect((await readParquet(query, options)).rows).toEqual([[expected, 1, 47.1, 12.25]]);
});

test("reads fields of structs, counts nulls, and rejects a bad row alone", async () => {
  const query = `
    SELECT 0 AS time, {'id': 'A'} AS meta, v::DOUBLE AS value
    FROM (VALUES ('1'), (NULL), ('nan'), ('inf')) AS t(v)`;
  expect(await readParquet(query, { sensor: "meta.id" })).toEqual({
    rows: [[0, Number.NaN, Number.NaN, 1, "A"]],
    missing: 2,
    reasons: ['value is "Infinity", which is not a finite number'],
  });
});

test("resumes at a row within a later group", async () => {
  const { rows } = await readParquet(
    "SELECT range AS time, range AS value FROM range(5000)",
    {},
    2050,
  );
  expect([rows.length, rows[0]]).toEqual([2950, [2_050_000, 0, 0, 2050]]);
});
