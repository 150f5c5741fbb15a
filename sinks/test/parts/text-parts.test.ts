import { deepStrictEqual } from "node:assert";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { splitPart } from "../../src/parts/part.js";
import { partWith, READERS, rowsByColumns, START_MS } from "./tables.js";

const POINTS = [
  { x: 366, y: 219, variability: 14 },
  { x: -1.5, y: 0, variability: 8.2 },
  { x: 2, y: 3, variability: 0 },
];
const SENSORS = ["Ærø", "007", 'a, "b"'].map((sensor) => ({ sensor, variability: 1.5 }));

const lines = (rows, format) => `${rows.map((row) => format(row)).join("\n")}\n`;
const spark = ({ x, y, variability }) => ({ word: { _1: x, _2: y }, var: variability });
const csv = (separator) => lines(POINTS, (row) => Object.values(row).join(separator));

const DIALECTS = [
  ["JSON Lines", lines(POINTS, JSON.stringify), POINTS],
  ["Spark's", lines(POINTS.map(spark), JSON.stringify), POINTS],
  ["a JSON array", JSON.stringify(POINTS), POINTS],
  ["an indented array", JSON.stringify(POINTS.map(spark), null, 2), POINTS],
  ["indented objects", lines(SENSORS, (row) => JSON.stringify(row, null, 2)), SENSORS],
  ["combine's points", "[366, 219]\t14\n[-1.5, 0]\t8.2\n[2, 3]\t0\n", POINTS],
  ["points from a spreadsheet", '"[366, 219]";14\n"[-1.5, 0]";8,2\n"[2, 3]";0\n;\n', POINTS],
  ["combine's sensors", lines(SENSORS, (row) => `${JSON.stringify(row.sensor)}\t1.5`), SENSORS],
  ["sensors from a spreadsheet", 'Ærø\t1,5\n007\t1,5\n"a, ""b"""\t1,5\n', SENSORS],
  ["points under a title", "Wind\tMay\n[366, 219]\t14\n[-1.5, 0]\t8.2\n[2, 3]\t0\n", POINTS],
  ["sensors in CSV", 'Ærø,1.5\n"007","1.5"\n"a, ""b""","1,5"\n', SENSORS],
  ["commented lines", `# May\n${lines(POINTS, JSON.stringify)}// end\n`, POINTS],
  [
    "headings in words",
    "Window Start,X\n2017-05-08 22:20,-1\n",
    [{ window_start: START_MS, x: -1 }],
  ],
  ["clusters", '[3, 4]\t{"cluster": 2}\n', [{ x: 3, y: 4, cluster: 2 }]],
  ["sensors' clusters", '"a"\t{"x": 1, "cluster": 2}\n', [{ sensor: "a", x: 1, cluster: 2 }]],
  ["CSV", `x,y,variability\n${csv(",")}`, POINTS],
  ["CSV under a title", `Wind, May\n# note\n"X", "Y", Variability\n${csv(", ")},,\n`, POINTS],
  ["decimal commas", `sep=;\nx;y;variability\n${csv(";").replaceAll(".", ",")}`, POINTS],
  ["quoted CSV", 'sensor,variability\nÆrø,1.5\n007,1.5\n"a, ""b""",1.5\n', SENSORS],
  ["pandas' CSV", ",time,value\n0,2017-05-08 22:20:00+00:00,1\n", [{ time: START_MS, value: 1 }]],
  ["an empty array", "[]\n", []],
  ["blank lines alone", "\n\n", []],
];

const SAVINGS = {
  "as it is": (text) => text,
  "with no last line ending": (text) => text.trimEnd(),
  "with a mark and CRLF": (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`,
  "with CR": (text) => text.replaceAll("\n", "\r"),
  "with blank lines": (text) => `\n${text.replaceAll("\n", "\n \n")}`,
  "as UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "as Latin-1": (text) => Buffer.from(text, "latin1"),
  "as gzip": (text) => gzipSync(text),
};

describe.each(READERS)("by $by", ({ read }) => {
  test.each(DIALECTS)("reads %s, however it was saved or shared out", async (_, text, rows) => {
    for (const [saving, save] of Object.entries(SAVINGS)) {
      const part = await partWith(save(text));
      expect(await read(part), saving).toEqual(rows);
      const shares = await Promise.all(splitPart(part, 23).map((share) => read(share)));
      expect(shares.flat(), saving).toEqual(rows);
    }
  });

  test.each([
    ["an array", (rows) => JSON.stringify(rows)],
    ["gzipped lines", (rows) => gzipSync(lines(rows, JSON.stringify))],
    ["CSV", (rows) => `sensor,x\r\n${lines(rows, ({ sensor, x }) => `"${sensor}",${x}`)}`],
  ])("reads %s of many chunks", async (_, format) => {
    const rows = Array.from({ length: 12_000 }, (_, x) => ({
      sensor: `{\n${"-".repeat(x % 99)}}`,
      x,
    }));
    deepStrictEqual(await read(await partWith(format(rows))), rows);
  });

  test.each([
    ['{"x":1}\r\n\r\n{"x":2}\r\n{"x":3', 4, "not a JSON object"],
    ['{"x":1}\n{"x":2}\n{"x":0.3.}\n', 3, "not a JSON object"],
    ['{"x":1\n{"x":2}\n', 1, "not a JSON object"],
    ['[\n{"x":1},\n{"x":}\n]', 3, "not a JSON object"],
    ['[\n{"x":1},\n', 3, "never closed"],
    ["[1, 2]\t3\r[1, 3]\tcalm\r", 2, "not a place and a number"],
    ["[1, 2]\t3\n[1, 3]\t1,234\n", 2, "not a place and a number"],
    ["x,y,variability\n1,2,3\n1,2\n", 3, "2 fields where 3 are expected"],
    ["sensor,variability\na,3\nTotal,3\n", 3, "a spreadsheet's total"],
    ["[1, 2]\tcalm\n[1, 3]\t4\n", 1, "not a place and a number"],
    ['"a"\tcalm\n"b"\t4\n', 1, "not a sensor and a number"],
    ["1, 2]\t3\n[1, 3]\t4\n", 1, "not a place and a number"],
    ['"max"\t100\n"min"\t"x"\n', 2, "not a sensor and a number"],
    ["Dear all, the mast is down\n", 1, "a header but no rows"],
    ["mast,2,3\n", 1, "not Parquet, JSON"],
    ["1,2,3\n", 1, "not Parquet, JSON"],
  ])("names the line of %j", async (text, line, reason) => {
    const part = await partWith(text);
    const readShares = () => Promise.all(splitPart(part, 9).map((share) => read(share)));
    for (const reading of [() => read(part), readShares]) {
      await expect(reading()).rejects.toThrow(`${part.location}, line ${line}: `);
      await expect(reading()).rejects.toThrow(reason);
    }
  });

  test("reads a typographic minus", async () => {
    expect(await read(await partWith("x;y\n\u22121,5;2\n"))).toEqual([{ x: -1.5, y: 2 }]);
  });

  test("refuses gzip that is cut short", async () => {
    const part = await partWith(gzipSync(lines(POINTS, JSON.stringify)).subarray(0, -9));
    await expect(read(part)).rejects.toThrow(`${part.location} is damaged`);
  });
});

test.each(['"calm"', "1e999", "[1]"])("a variability of %s is no column value", async (value) => {
  const part = await partWith(`${'{"variability":"1"}\n'.repeat(3)}{"variability":${value}}\n`);
  await expect(rowsByColumns(part)).rejects.toThrow(/line 4: variability is .* not a number/);
});

test("the fast path reads lines as JSON.parse does", async () => {
  const number = fc.stringMatching(/^-?(0|[1-9]\d{0,17})(\.\d{1,17})?([eE][+-]?\d{1,2})?$/);
  const text = fc.oneof(fc.constant("same"), fc.string()).map((it) => JSON.stringify(it));
  const line = fc.oneof(
    {
      weight: 9,
      arbitrary: fc
        .tuple(number, text, number)
        .map(([x, sensor, y]) => `{"x":${x},"sensor":${sensor},"y":${y}}`),
    },
    {
      weight: 1,
      arbitrary: fc.tuple(number, text).map(([y, note]) => `{"y": ${y}, "note": ${note}}`),
    },
  );
  const property = fc.asyncProperty(
    fc.array(line, { maxLength: 200, size: "max" }),
    async (all) => {
      const part = await partWith(all.join("\n"));
      const expected = all.map((it) => JSON.parse(it));
      for (const { read } of READERS) deepStrictEqual(await read(part), expected);
    },
  );
  await fc.assert(property, { numRuns: 40 });
});
