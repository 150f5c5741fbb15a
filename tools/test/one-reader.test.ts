import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { runJob } from "@windrow/batch";
import { findParts, readRecords, writePart } from "@windrow/sinks";
import { readReadings, stream } from "@windrow/streaming";
import { scratchFolder } from "@windrow/testdata/scratch";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { heatmap, sql } from "../src/index.js";

const T0 = 1_494_282_000;
/** The third has no value. */
const ROWS = [
  [T0, 1, 2, 12.3],
  [T0 + 1, 1, 3, 4.1],
  [T0 + 2, 2, 2, null],
  [T0 + 3, 2, 3, 1234.5],
];
const READINGS = ROWS.filter((row) => row[3] !== null).map(([seconds, x, y, value]) => ({
  time: 1000 * seconds,
  x,
  y,
  value,
}));

const iso = (seconds) => new Date(1000 * seconds).toISOString();
const lines = (format) => ROWS.map((row) => `${format(...row)}\n`).join("");
const csv = (missing) => lines((time, x, y, value) => `${time},${x},${y},${value ?? missing}`);
const object = (missing) => (time, x, y, value) =>
  `{"time":${time},"x":${x},"y":${y},"value":${value ?? missing}}`;
const parquet = (time, type) => async (path) => {
  const rows = ROWS.map(([t, x, y, value]) => `(${t}, ${x}, ${y}, ${value ?? "'NaN'"}::${type})`);
  await sql(
    `COPY (SELECT ${time} AS time, x, y, value FROM (VALUES ${rows}) AS t(t, x, y, value)) TO '${path}' (FORMAT parquet)`,
  );
};

/** A name, the file, and what SQL calls its x, y and value. */
const FILES = [
  ["epoch seconds", `time,x,y,value\n${csv("")}`],
  ["no header", csv("NaN"), "column1, column2, column3"],
  ["M for missing", `time,x,y,value\n${csv("M")}`],
  [
    "comments and the header again",
    `# May\ntime,x,y,value\n${csv("NA").replace("\n", "\n# note\n\ntime,x,y,value\n")}`,
  ],
  ["gzip and CRLF", gzipSync(`time,x,y,value\n${csv("-")}`.replaceAll("\n", "\r\n"))],
  [
    "UTF-16 and tabs",
    Buffer.from(`\ufefftime,x,y,value\n${csv("")}`.replaceAll(",", "\t"), "utf16le"),
  ],
  ["spaces", `time x y value\n${csv("MM").replaceAll(",", "  ")}`],
  ["thousands marks", `time,x,y,value\n${csv("").replace("1234.5", '"1,234.5"')}`],
  [
    "a title, units and decimal commas",
    `Mast 7\nTime;Lon;Lat;Wind speed\nUTC;deg;deg;m/s\n${lines((time, x, y, value) => `08.05.2017 ${iso(time).slice(11, 19)};${x};${y};${String(value ?? "").replace(".", ",")}`)}`,
    'Lon, Lat, "Wind speed"',
  ],
  [
    "a date beside a time",
    `date,time,x,y,value\n${lines((time, x, y, value) => `${iso(time).slice(0, 19).replace("T", ",")},${x},${y},${value ?? ""}`)}`,
  ],
  ["JSON Lines with NaN", lines(object("NaN"))],
  ["a JSON array", `[${lines(object("null")).trim().replaceAll("\n", ",\n")},]`],
  [
    "nested JSON",
    lines((time, x, y, value) =>
      JSON.stringify({ ts: iso(time), at: { lon: x, lat: y }, speed: value }),
    ),
    '"at".lon, "at".lat, speed',
  ],
  [
    "key=value lines",
    lines((time, x, y, value) => `time=${time} x=${x} y=${y} value=${value ?? "NA"}`),
  ],
  ["Parquet with 32-bit floats", parquet("to_timestamp(t)", "FLOAT")],
  ["Parquet with epoch seconds", parquet("t::BIGINT", "DOUBLE")],
];

async function pathOf(contents) {
  const isWriter = typeof contents === "function";
  const path = join(scratchFolder(isWriter ? {} : { file: contents }), "file");
  if (isWriter) await contents(path);
  return path;
}

describe.each(
  FILES.map(([name, contents, columns = "x, y, value"]) => ({ name, contents, columns })),
)("a file with $name has the same rows", ({ contents, columns }) => {
  test("in stream", async () => {
    const out = join(scratchFolder(), "lake");
    await stream(await pathOf(contents), { out, once: true, workers: 1 });
    const rows = await sql("SELECT epoch_ms(time) AS time, x, y, value FROM readings ORDER BY 1", {
      lake: out,
    });
    expect(rows).toEqual(READINGS);
  });

  test("in the operators", async () => {
    expect(
      await readReadings(await pathOf(contents)).collect({ logger: { info() {}, warn() {} } }),
    ).toEqual(READINGS);
  });

  test("as records", async () => {
    const [part] = await findParts([await pathOf(contents)]);
    const records = [];
    for await (const record of readRecords(part, { columns: Object.keys(READINGS[0]) }))
      records.push(record);
    expect(records.filter(({ value }) => typeof value === "number")).toEqual(READINGS);
    expect(records).toHaveLength(ROWS.length);
  });

  test("in batch, from a time on", async () => {
    const options = { options: { field: "value" }, from: iso(T0 + 1), runner: "inline" };
    const { pairs } = await runJob("combine", await pathOf(contents), options);
    expect(pairs).toEqual(READINGS.slice(1).map(({ x, y, value }) => [[x, y], value]));
  });

  test("in sql", async () => {
    const query = `FROM (SELECT ${columns} FROM t) AS r(x, y, value)`;
    const rows = await sql(query, { tables: { t: await pathOf(contents) } });
    expect(rows).toEqual(ROWS.map(([, x, y, value]) => ({ x, y, value })));
  });
});

test.each(FILES.filter(([, contents, columns]) => typeof contents === "string" && !columns))(
  "a file with %s draws the same heat map",
  async (_, contents) => {
    const pixelsOf = async (text) => {
      const out = join(scratchFolder(), "map.png");
      await heatmap({
        inputs: await pathOf(text.replaceAll("value", "variability")),
        out,
        bare: true,
      });
      return sharp(out).raw().toBuffer();
    };
    expect(await pixelsOf(contents)).toEqual(await pixelsOf(FILES[0][1]));
  },
);

test.each([
  ["a title and decimal commas", "Masts\nSite;Lon;Lat\nÅre;1,5;2\n007;M;M\n"],
  ["no header", gzipSync("Åre,1.5,2\n")],
  ["a header in a comment", "# id,lat,lon\nÅre,2,1.5\n"],
  ["spaces", "sensor x y\nÅre 1.5 2\n"],
  ["units, and a note left off", "sensor,x,y,note\n,deg,deg,\nB,3,4,new\nC,5,6,old\nÅre,1.5,2\n"],
  ["JSON with NaN", '[{"id":"Åre","x":1.5,"y":2},\n{"id":"007","x":NaN,"y":NaN}]'],
])("locations are read from a file with %s", async (_, table) => {
  const folder = scratchFolder({ table, readings: `time,site,value\n${T0},Åre,3\n` });
  const options = { sensor: "site", locations: join(folder, "table") };
  const readings = await readReadings(join(folder, "readings"), options).collect();
  expect(readings).toMatchObject([{ sensor: "Åre", x: 1.5, y: 2 }]);
});

test.each([
  ["durations", '{"time":12.5,"age":30}\n', [{ time: 12.5, age: 30 }]],
  [
    "letters that could mean a missing value",
    "name,sex\nAl,M\nBo,F\n",
    [
      { name: "Al", sex: "M" },
      { name: "Bo", sex: "F" },
    ],
  ],
  [
    "a first row with no number",
    "name,date,age\nAl,,\nBo,2017-05-08,3\n",
    [{ name: "Al" }, { name: "Bo", date: "2017-05-08", age: 3 }],
  ],
  ["rows that begin with #", "tag,n\n#wind,3\n# note\n", [{ tag: "#wind", n: 3 }]],
  [
    "an inner array",
    '{"id":"a","data":[{"time":1,"value":2}]}\n',
    [{ id: "a", data: [{ time: 1, value: 2 }] }],
  ],
])("a table of %s is left as it is", async (_, contents, expected) => {
  const records = [];
  for await (const record of readRecords((await findParts([await pathOf(contents)]))[0]))
    records.push(record);
  expect(records).toEqual(expected);
});

test("times that a stream would ask about select no rows in silence", async () => {
  const path = await pathOf("time,value\n2018100900,1\n2018100901,2\n");
  const options = { options: { field: "value" }, from: "2017-01-01", runner: "inline" };
  await expect(runJob("stats", path, options)).rejects.toThrow("leave out --from and --to");
});

test("a damaged page of another program's Parquet fails its checksum in every reader", async () => {
  const path = join(scratchFolder(), "readings.parquet");
  const schema = ["time", "x", "y", "value"].map((name) => ({ name, type: "double" }));
  await writePart(path, schema, [{ length: 1, columns: { time: T0, x: 1, y: 2, value: 12.3 } }]);
  // With another writer's name, the file goes to the general reader.
  const bytes = readFileSync(path);
  bytes.write("another", bytes.indexOf("windrow version"));
  writeFileSync(path, bytes);
  const options = { options: { field: "value" }, runner: "inline" };
  expect((await runJob("max", path, options)).pairs).toEqual([["max", 12.3]]);

  bytes[bytes.indexOf(Buffer.from(Float64Array.of(12.3).buffer))] ^= 1;
  writeFileSync(path, bytes);
  await expect(runJob("max", path, options)).rejects.toThrow("fails its checksum");
  await expect(stream(path, { out: join(scratchFolder(), "lake"), once: true })).rejects.toThrow(
    "fails its checksum",
  );
});
