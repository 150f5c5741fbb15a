import { deepStrictEqual } from "node:assert";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { scratchFolder } from "@windrow/testdata/scratch";
import fc from "fast-check";
import parquetjs from "parquetjs-lite";
import { describe, expect, test } from "vitest";
import { readingSchema, windowSchema } from "../../src/lake/schemas.js";
import { splitPart } from "../../src/parts/part.js";
import { partAt, READERS, START_MS, windowRows, writtenPart } from "./tables.js";

const duckdb = await (await DuckDBInstance.create()).connect();
const query = async (sql) => (await duckdb.runAndReadAll(sql)).getRowObjectsJS();

/** Other readers give dates, big integers and numeric text where we have numbers. */
function toPlain(row) {
  const present = Object.entries(row).filter(([, value]) => value !== null && value !== undefined);
  return Object.fromEntries(
    present.map(([name, it]) => [name, name === "sensor" ? it : Number(it)]),
  );
}

const sensorRows = Array.from({ length: 500 }, (_, row) => ({
  time: START_MS + row,
  sensor: ["mast", "Ærø", "\u{1f32c}", "\uff5e"][row % 4],
  ...(row % 7 < 4 && { x: row % 3, y: row / 3 }),
  value: -row,
}));

describe.each([
  {
    name: "windows",
    schema: windowSchema("point"),
    groups: [windowRows(12_003), windowRows(3, -1)],
  },
  { name: "sensors", schema: readingSchema("sensor"), groups: [sensorRows, [sensorRows[5]]] },
  { name: "no rows", schema: windowSchema("sensor"), groups: [] },
])("our Parquet of $name", ({ schema, groups }) => {
  test("gives DuckDB our values", async () => {
    const { location } = await writtenPart("parquet", schema, ...groups);
    deepStrictEqual((await query(`FROM '${location}'`)).map(toPlain), groups.flat());
  });

  test("gives parquetjs-lite our values, in every encoding that windows use", async () => {
    const fields = schema.map((field) => ({ ...field, asDeltas: false }));
    const { location } = await writtenPart("parquet", fields, ...groups);
    const reader = await parquetjs.ParquetReader.openFile(location);
    const cursor = reader.getCursor();
    const rows = [];
    for (let row = await cursor.next(); row; row = await cursor.next()) rows.push(toPlain(row));
    await reader.close();
    deepStrictEqual(rows, groups.flat());
  });
});

test("times as deltas, large dictionaries and compressed pages give everyone our values", async () => {
  const cases = fc.record({
    length: fc.constantFrom(1, 2, 33, 128, 129, 130, 1000),
    steps: fc.array(fc.constantFrom(0, 1, 1000, -7, 86_400_000, -(2 ** 31)), {
      minLength: 1,
      maxLength: 40,
    }),
    nameCount: fc.constantFrom(1, 3, 100),
  });
  const large = [20_000, 70_000].map((nameCount) => [
    { length: 2 * nameCount + 5, steps: [1, 0], nameCount },
  ]);
  const check = fc.asyncProperty(cases, async ({ length, steps, nameCount }) => {
    let time = START_MS;
    const rows = Array.from({ length }, (_, row) => {
      time += steps[row % steps.length];
      return { time, sensor: `mast ${(row * 7919) % nameCount}`, value: (row % 50) / 10 };
    });
    const part = await writtenPart("parquet", readingSchema("sensor"), rows);
    const text = (all) => all.map((row) => `${row.time} ${row.sensor} ${row.value}`).join();
    expect(text((await query(`FROM '${part.location}'`)).map(toPlain))).toBe(text(rows));
    expect(text(await READERS[0].read(part))).toBe(text(rows));
  });
  await fc.assert(check, { numRuns: 40, examples: large });
});

test("a column is compressed where that pays, and only there", async () => {
  const { location } = await writtenPart("parquet", windowSchema("point"), windowRows(12_003));
  const chunks = await query(
    `SELECT path_in_schema, compression FROM parquet_metadata('${location}')`,
  );
  expect(Object.fromEntries(chunks.map(Object.values))).toMatchObject({
    y: "SNAPPY",
    max: "UNCOMPRESSED",
  });
});

test("our Parquet has statistics, and times that DuckDB knows for UTC", async () => {
  const { location } = await writtenPart("parquet", readingSchema("sensor"), sensorRows);
  const statistics = await query(`
    SELECT stats_min_value, stats_max_value, stats_null_count::INTEGER
    FROM parquet_metadata('${location}')`);
  expect(statistics.slice(1).map(Object.values)).toEqual([
    ["mast", "\u{1f32c}", 0],
    ["-0.0", "2.0", 213],
    ["-0.0", String(499 / 3), 213],
    ["-499.0", "0.0", 0],
  ]);
  const lastTime = "TIMESTAMPTZ '2017-05-09 00:20:00.499+02'";
  expect(await query(`SELECT value FROM '${location}' WHERE time >= ${lastTime}`)).toEqual([
    { value: -499 },
  ]);
});

describe.each(READERS)("read by $by", ({ read }) => {
  async function copied(sql, name, options = "") {
    const location = join(scratchFolder(), name);
    await query(`COPY (${sql}) TO '${location}' ${options}`);
    return partAt(location);
  }

  test.each([
    ["a.parquet", "(COMPRESSION snappy)"],
    ["a.parquet", "(COMPRESSION zstd, PARQUET_VERSION v2)"],
    ["a.parquet", "(COMPRESSION brotli)"],
    ["a.csv", ""],
    ["a.csv.gz", "(DELIMITER '\t')"],
    ["a.json", ""],
    ["a.json", "(ARRAY)"],
  ])("DuckDB's copy of a part as %s %s is the same", async (name, options) => {
    const { location } = await writtenPart("parquet", readingSchema("sensor"), sensorRows.slice(1));
    const rows = await read(await copied(`FROM '${location}'`, name, options));
    deepStrictEqual(rows.map(toPlain), sensorRows.slice(1));
  });

  test("times of any unit are milliseconds, rounded down", async () => {
    const time = "'1969-12-31 23:59:59.9985'";
    const sql = `SELECT ${time}::TIMESTAMP a, ${time}::TIMESTAMP_NS b, DATE '1970-01-02' c`;
    expect(await read(await copied(sql, "a.parquet"))).toEqual([{ a: -2, b: -2, c: 86_400_000 }]);
  });

  test("another program's Parquet can be shared out and filtered", async () => {
    const sql = "SELECT epoch_ms(i) AS time, i AS value FROM range(9000) t(i)";
    const part = await copied(sql, "a.parquet", "(ROW_GROUP_SIZE 2048)");
    const options = { columns: ["value"], range: { fromMs: 2047, toMs: 6500 } };
    const shares = await Promise.all(splitPart(part, 20_000).map((it) => read(it, options)));
    expect(shares.filter((rows) => rows.length > 0).length).toBeGreaterThan(1);
    deepStrictEqual(
      shares.flat(),
      Array.from({ length: 4453 }, (_, i) => ({ value: 2047 + i })),
    );
  });

  test.runIf(process.env.WINDROW_SAMPLES)("Apache's samples read as in DuckDB", async () => {
    const folder = join(process.env.WINDROW_SAMPLES, "parquet-testing");
    for (const name of readdirSync(folder).filter((it) => it.endsWith(".parquet"))) {
      const asText = (value) =>
        value instanceof Uint8Array ? Buffer.from(value).toString() : value;
      const normal = (row) =>
        Object.entries(row)
          .map(([key, value]) => [key, asText(value)])
          .filter(([, value]) => value !== null && !Number.isNaN(value))
          .map(([key, value]) => [key, typeof value === "string" ? value : Number(value)]);
      const rows = await read(await partAt(join(folder, name)));
      // A 32-bit float stands for the shortest decimal, which is how DuckDB prints it.
      const from = `FROM '${join(folder, name)}'`;
      const columns = (await query(`DESCRIBE ${from}`)).map(
        ({ column_name, column_type }) =>
          `"${column_name}"${column_type === "FLOAT" ? "::VARCHAR::DOUBLE" : ""} AS "${column_name}"`,
      );
      expect(rows.map(normal), name).toEqual(
        (await query(`SELECT ${columns} ${from}`)).map(normal),
      );
    }
  });
});
