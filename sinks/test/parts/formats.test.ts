import { deepStrictEqual } from "node:assert";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "@windrow/testdata/scratch";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { writePart } from "../../src/index.js";
import { readingSchema, windowSchema } from "../../src/lake/schemas.js";
import { rowsByColumns, rowsByRecords, START_MS, windowRows, writtenPart } from "./tables.js";

/** Columns made of stretches that repeat, cycle or vary, as the encoder's shortcuts expect. */
function column(value) {
  const stretch = fc
    .tuple(fc.array(value, { minLength: 1, maxLength: 20 }), fc.integer({ min: 1, max: 90 }))
    .map(([cycle, length]) => Array.from({ length }, (_, row) => cycle[row % cycle.length]));
  return fc.array(stretch, { minLength: 1, maxLength: 5 }).map((stretches) => stretches.flat());
}

const finite = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
const decimal = fc.integer().map((tenths) => tenths / 10);
const orNull = (value) => fc.option(value, { nil: undefined, freq: 3 });
const readings = fc
  .record({
    time: column(fc.integer({ min: -6e13, max: 2e14 })),
    sensor: column(fc.oneof(fc.string(), fc.string({ unit: "binary" }))),
    x: column(orNull(decimal)),
    y: column(orNull(finite)),
    value: column(fc.oneof(finite, decimal)),
  })
  .map((columns) =>
    columns.value.map((_, row) => {
      const fields = Object.entries(columns).map(([name, it]) => [name, it[row % it.length]]);
      return Object.fromEntries(fields.filter(([, value]) => value !== undefined));
    }),
  );

describe.each(["parquet", "json"])("%s", (format) => {
  test("gives back exactly the rows that were written", async () => {
    const property = fc.asyncProperty(fc.array(readings, { maxLength: 3 }), async (groups) => {
      const part = await writtenPart(format, readingSchema("sensor"), ...groups);
      deepStrictEqual(await rowsByColumns(part), groups.flat());
      deepStrictEqual(await rowsByRecords(part), groups.flat());
    });
    await fc.assert(property, { numRuns: 60 });
  });

  test.each([1, 2, 3, 5, 9, 17, 33, 65, 129, 257, 513, 1025, 2049, 4097, 8193, 16_384, 16_385])(
    "keeps a column of %i distinct values, in runs and out of them",
    async (distinct) => {
      const values = Float64Array.from({ length: 2 * distinct + 203 }, (_, row) =>
        row < 2 * distinct ? (row * (row < distinct ? 1 : 7919)) % distinct : distinct - 1,
      );
      const group = { length: values.length, columns: { value: values } };
      const part = await writtenPart(format, [{ name: "value", type: "double" }], group);
      deepStrictEqual(
        Float64Array.from(await rowsByColumns(part), (row) => row.value),
        values,
      );
    },
  );

  test("takes constants, absent optional columns, longer arrays and empty groups", async () => {
    const sensor = { texts: ["unused", "a"], codes: Int32Array.of(1, 1, -1) };
    const columns = { time: -5, sensor, x: 2.5, value: Float64Array.of(1, 2, 3) };
    const groups = [0, 2].map((length) => ({ length, columns }));
    expect(
      await rowsByColumns(await writtenPart(format, readingSchema("sensor"), ...groups)),
    ).toEqual([1, 2].map((value) => ({ time: -5, sensor: "a", x: 2.5, value })));
  });

  test.each([
    ["time", 1.5, "not all whole numbers"],
    ["value", undefined, "no such column"],
    ["value", new Float64Array(1), "1 of the 2 rows"],
    ["sensor", 7, "not text"],
    ["sensor", { texts: ["a"], codes: Int32Array.of(0, -1) }, "not optional"],
  ])("refuses a %s of %o, and leaves no file", async (name, column, reason) => {
    const folder = scratchFolder();
    const sensor = { texts: ["a"], codes: new Int32Array(2) };
    const group = { length: 2, columns: { time: 0, sensor, value: 1, [name]: column } };
    const writing = writePart(join(folder, `a.${format}`), readingSchema("sensor"), [group]);
    await expect(writing).rejects.toThrow(new RegExp(`"${name}".*${reason}`));
    expect(readdirSync(folder)).toEqual([]);
  });
});

test("JSON Lines has ISO times, shortest numbers and no nulls", async () => {
  const rows = [{ time: START_MS, sensor: 'a"\n', y: 1e-7, value: 8.2 }];
  const { location } = await writtenPart("json", readingSchema("sensor"), rows);
  expect(readFileSync(location, "utf8")).toBe(
    '{"time":"2017-05-08T22:20:00.000Z","sensor":"a\\"\\n","y":1e-7,"value":8.2}\n',
  );
});

test("Parquet keeps every bit of a double", async () => {
  const rows = Array(9).fill([0, -0, Infinity, -Infinity, Number.MIN_VALUE]).flat();
  const group = { length: rows.length, columns: { value: Float64Array.from(rows) } };
  const part = await writtenPart("parquet", [{ name: "value", type: "double" }], group);
  expect((await rowsByColumns(part)).map(({ value }) => value)).toEqual(rows);
});

test("Parquet spends next to nothing on constants and runs", async () => {
  const schema = windowSchema("point").slice(0, 3);
  const { sizeBytes } = await writtenPart("parquet", schema, windowRows(8000));
  expect(sizeBytes).toBeLessThan(3000);
});
