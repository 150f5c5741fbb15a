import { join } from "node:path";
import { runJob } from "@windrow/batch";
import { findParts, readRecords } from "@windrow/sinks";
import { scratchFolder } from "@windrow/testdata/scratch";
import { describe, expect, test } from "vitest";
import { heatmap, sql } from "../src/index.js";

const pathOf = (text, name = "file.csv") => join(scratchFolder({ [name]: text }), name);
const rowsOf = (path, table) => sql("FROM t", { tables: { t: { path, ...table } } });
const dated = "2020-01-01,a,b\n".repeat(100);

/** A name, the file, a column, and its values. */
describe.each([
  ["rows that begin with #", "id,date,n\n#1,2020-01-01,5\n//2,2020-01-02,6\n", "n", [5, 6]],
  ["a first row of words", "id,date,n\nA,pending,\nB,2020-01-01,5\n", "id", ["A", "B"]],
  ["a first row of dashes", "id,date,n\nA,-,-\nB,2020-01-01,5\n", "id", ["A", "B"]],
  ["a row like a header", "a,b,c\nu,v,w\nx,time,value\ny,2020-01-01,3\n", "a", ["u", "x", "y"]],
  [
    "a late row like a header",
    `date,p,q\n${dated}no,time,speed\n${dated}`,
    "q",
    [...Array(100).fill("b"), "speed", ...Array(100).fill("b")],
  ],
  ["a header in a comment", "# x,y,variability\n1,2,3\n", "variability", [3]],
  ["a header of dates", "country,2019-01-01\nFR,1\n", "2019-01-01", [1]],
  ["a header with gaps", "a,,\n1,2,3\n4,5,6\n", "a", [1, 4]],
  ["comments", "# hi\na,b\n1,2\n# bye, now\n3,4\n", "a", [1, 3]],
  [
    "line ends in quotes",
    'k,v\na,"Flat A\n12 High St, Leeds\nUK"\nb,x\n',
    "v",
    ["Flat A\n12 High St, Leeds\nUK", "x"],
  ],
  ["spaces in quotes", 'k,v\n" a ",1\nb,2\n" c",3\n', "k", [" a ", "b", " c"]],
  ["phone numbers", "k,v\na,+44 123 456\nb,555 123\n", "v", ["+44 123 456", "555 123"]],
  ["a comma that may mark thousands", "k\tu\tv\na\tq\t1,200\n", "v", ["1,200"]],
  ["late decimal commas", `k;v\n${"a;1\n".repeat(300)}b;1,5\n`, "v", [...Array(300).fill(1), 1.5]],
  ["durations", "name,time,speed\nA,12.5,1\nB,13.1,2\n", "time", [12.5, 13.1]],
  ["pairs in a cell", "host,msg\na,time=1494282000 value=2\n", "host", ["a"]],
])("a table with %s keeps its rows", (_, text, column, values) => {
  test("as records", async () => {
    const found = [];
    for await (const row of readRecords((await findParts([pathOf(text)]))[0]))
      found.push(row[column]);
    expect(found).toEqual(values);
  });

  test("in sql", async () => {
    expect((await rowsOf(pathOf(text))).map((row) => row[column])).toEqual(values);
  });
});

test.each([
  ["a.json", "[1,2]", {}, [{ json: 1 }, { json: 2 }]],
  ["a.jsonl", "[1,2]\n[3]\n", {}, [{ json: [1, 2] }, { json: [3] }]],
  ["brackets.csv", "[id],[k]\n1,a\n", {}, [{ "[id]": 1, "[k]": "a" }]],
  [
    "a.log",
    "# d\n[INFO] a\n",
    { delimiter: " ", columns: ["p", "q"] },
    [
      { p: "#", q: "d" },
      { p: "[INFO]", q: "a" },
    ],
  ],
  [
    "nulls.csv",
    "a,b\n1,2\n,\n",
    {},
    [
      { a: 1, b: 2 },
      { a: null, b: null },
    ],
  ],
  ["single.csv", "a,b\n1,'x,y'\n", {}, [{ a: 1, b: "x,y" }]],
  ["escapes.csv", 'a,b\n1,"say \\"hi\\", ok"\n', {}, [{ a: 1, b: 'say "hi", ok' }]],
  ["lists.csv", 'k,ids\na,"1,2"\n', {}, [{ k: "a", ids: "1,2" }]],
  [
    "words.csv",
    "k,f\nlag,mean\ntime,max\n",
    {},
    [
      { k: "lag", f: "mean" },
      { k: "time", f: "max" },
    ],
  ],
  ["header.csv", "a,b\n", {}, []],
])("sql reads %s", async (name, text, table, rows) => {
  expect(await rowsOf(pathOf(text, name), table)).toEqual(rows);
});

test("a field that is missing for a long time is still a number", async () => {
  const path = pathOf(`time,value,gust\n${"1494282000,1,M\n".repeat(500)}1494282001,1,7.5\n`);
  const { pairs } = await runJob("max", path, { options: { field: "gust" }, runner: "inline" });
  expect(pairs).toEqual([["max", 7.5]]);
});

test("places with no value at all are not drawn", async () => {
  const inputs = pathOf("x,y,variability\n1,1,\n1,2,\n2,1,\n");
  const out = join(scratchFolder(), "map.png");
  await expect(heatmap({ inputs, out })).rejects.toThrow(/no (values|variability)/);
});
