import { join } from "node:path";
import { scratchFolder } from "@windrow/testdata/scratch";
import { findParts, readColumns, readRecords, writePart } from "../../src/index.js";

// Tests state tables as arrays of plain rows, in which a null is a field left out.

export function toGroup(schema, rows) {
  const columns = schema.map(({ name, type }) => {
    const values = rows.map((row) => row[name]);
    if (type !== "text") return [name, Float64Array.from(values, (value) => value ?? Number.NaN)];
    const texts = [...new Set(values)].filter((text) => text !== undefined);
    const codes = new Map(texts.map((text, code) => [text, code]));
    return [name, { texts, codes: Int32Array.from(values, (text) => codes.get(text) ?? -1) }];
  });
  return { length: rows.length, columns: Object.fromEntries(columns) };
}

export async function writtenPart(format, schema, ...groups) {
  const location = join(scratchFolder(), `part.${format}`);
  const toWrite = groups.map((rows) => (Array.isArray(rows) ? toGroup(schema, rows) : rows));
  await writePart(location, schema, toWrite);
  return partAt(location);
}

export function partWith(contents, name = "part") {
  return partAt(join(scratchFolder({ [name]: contents }), name));
}

export async function partAt(location) {
  return (await findParts([location]))[0];
}

export async function rowsByColumns(part, options?) {
  const rows = [];
  for await (const { length, columns } of readColumns(part, options)) {
    for (let row = 0; row < length; row++) {
      const fields = Object.entries(columns).map(([name, column]) => [
        name,
        column.texts ? column.texts[column.codes[row]] : column[row],
      ]);
      rows.push(
        Object.fromEntries(fields.filter(([, it]) => it !== undefined && !Number.isNaN(it))),
      );
    }
  }
  return rows;
}

export async function rowsByRecords(part, options?) {
  const rows = [];
  for await (const record of readRecords(part, options)) rows.push(record);
  return rows;
}

export const READERS = [
  { by: "columns", read: rowsByColumns },
  { by: "records", read: rowsByRecords },
];

export const START_MS = Date.UTC(2017, 4, 8, 22, 20);

/** Has a constant, runs, a cycle, a few hundred values in no order, and full doubles. */
export function windowRows(count, startMs = START_MS) {
  return Array.from({ length: count }, (_, row) => ({
    window_start: startMs,
    window_end: startMs + 120_000,
    x: Math.floor(row / 40),
    y: (row % 40) - 7,
    min: (((row * 7919) % 601) - 300) / 10,
    max: Math.sin(row + 1) * 1e3,
    variability: ((row * row) % 97) / 10,
    count: 1 + (row % 3),
  }));
}
