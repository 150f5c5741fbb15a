import { deepStrictEqual } from "node:assert";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { WindrowError } from "@windrow/core/errors";
import { describe, expect, test } from "vitest";
import { readColumns } from "../../src/index.js";
import { readingSchema, windowSchema } from "../../src/lake/schemas.js";
import { splitPart } from "../../src/parts/part.js";
import { partWith, READERS, rowsByColumns, windowRows, writtenPart } from "./tables.js";

const SCHEMA = windowSchema("point");
const cases = ["parquet", "json"].flatMap((format) => READERS.map((it) => ({ format, ...it })));

describe.each(cases)("$format by $by", ({ format, read }) => {
  test("keeps the wanted columns of the rows in a half-open range", async () => {
    const rows = [1, 2, 3, 4, 5, 6].map((time) => ({ time, sensor: `s${time}`, value: time }));
    const groups = [rows.slice(0, 1), rows.slice(1, 4), rows.slice(4)];
    const part = await writtenPart(format, readingSchema("sensor"), ...groups);
    const options = { columns: ["sensor", "absent"], range: { fromMs: 3, toMs: 6 } };
    expect(await read(part, options)).toEqual(["s3", "s4", "s5"].map((sensor) => ({ sensor })));
  });

  test("refuses a range where rows have no time", async () => {
    const part = await writtenPart(format, SCHEMA.slice(2), windowRows(2));
    await expect(read(part, { range: { fromMs: 0, toMs: Infinity } })).rejects.toThrow("--from");
  });

  test.each([97, 1500])("has each row once among shares of %i bytes", async (maxBytes) => {
    const groups = [0, 1, 2, 3].map((start) => windowRows(12, start));
    const shares = splitPart(await writtenPart(format, SCHEMA, ...groups), maxBytes);
    const rows = await Promise.all(shares.map((share) => read(share)));
    deepStrictEqual(rows.flat(), groups.flat());
  });

  test("does not take shares from two versions of a file", async () => {
    const part = await writtenPart(format, SCHEMA, windowRows(50));
    renameSync((await writtenPart(format, SCHEMA, windowRows(60))).location, part.location);
    await expect(read(splitPart(part, 500)[1])).rejects.toThrow("changed while it was being read");
    expect(await read(part)).toHaveLength(60);
  });
});

test.each(["parquet", "json"])("a %s part replaced midway is read as it was", async (format) => {
  const part = await writtenPart(format, SCHEMA, windowRows(5000, 1), windowRows(5000, 1));
  let replacement = await writtenPart(format, SCHEMA, windowRows(9000, 2));
  const starts = [];
  for await (const { columns } of readColumns(part)) {
    if (replacement) renameSync(replacement.location, part.location);
    replacement = undefined;
    starts.push(...columns.window_start);
  }
  deepStrictEqual(starts, Array(10_000).fill(1));
});

test.each(["parquet", "json"])("two reads of %s on one thread keep apart", async (format) => {
  const parts = await Promise.all(
    [1, 2].map((ms) => writtenPart(format, SCHEMA, windowRows(9, ms))),
  );
  for await (const outer of readColumns(parts[0])) {
    expect(await rowsByColumns(parts[1])).toEqual(windowRows(9, 2));
    expect([...outer.columns.window_start]).toEqual(Array(9).fill(1));
  }
});

describe("a damaged Parquet part", () => {
  const rows = Array.from({ length: 20 }, (_, time) => ({
    time,
    sensor: `s${time % 2}`,
    ...(time % 3 && { x: 5 }),
    value: time % 4,
  }));

  test.each([3, 4, 100, -1])("is an error that names it, when cut at %i", async (end) => {
    const { location } = await writtenPart("parquet", readingSchema("sensor"), rows);
    const part = await partWith(readFileSync(location).subarray(0, end), "cut.parquet");
    await expect(rowsByColumns(part)).rejects.toThrow(`${part.location} is damaged`);
  });

  test("never gives other values, whichever byte of its pages is wrong", async () => {
    const part = await writtenPart("parquet", readingSchema("sensor"), rows);
    const bytes = readFileSync(part.location);
    const footerStart = bytes.length - 8 - bytes.readUInt32LE(bytes.length - 8);
    for (let at = 0; at < footerStart; at++) {
      writeFileSync(part.location, bytes.with(at, bytes[at] ^ (1 << (at % 8))));
      const outcome = await rowsByColumns(part).catch((error) => error);
      if (outcome instanceof WindrowError) expect(outcome.message).toContain(part.location);
      else deepStrictEqual(outcome, rows);
    }
  });
});
