import { describe, expect, test } from "vitest";
import type { ReadingOptions } from "../../src/readings/options.js";
import { everyByte, read, T0 } from "./read.js";

const ROWS = [
  [T0, 5, 7, 12.5],
  [T0 + 20_000, 6, -8.25, -3],
];
const [A, B] = ["1494282000,5,7,12.5", "1494282020,6,-8.25,-3"];
const CLEAN = `time,x,y,value\n${A}\n${B}\n`;
const [JSON_A, JSON_B] = [
  '{"time":1494282000,"x":5,"y":7,"value":12.5}',
  '{"time":1494282020,"x":6,"y":-8.25,"value":-3}',
];
const OBJECTS = [JSON.parse(JSON_A), JSON.parse(JSON_B)];
const parted = (separator: string) => CLEAN.replaceAll(",", separator);
const utf16 = (text: string) => Buffer.from(text, "utf16le");

const SAME_READINGS: Record<string, string | Uint8Array | [string, ReadingOptions]> = {
  "a header": CLEAN,
  "no header": `${A}\n${B}\n`,
  "no last line end": CLEAN.trim(),
  CRLF: CLEAN.replaceAll("\n", "\r\n"),
  CR: CLEAN.replaceAll("\n", "\r"),
  "mixed line ends": `time,x,y,value\r${A}\r\n${B}\n`,
  "a byte order mark": `\ufeff${CLEAN}`,
  "UTF-16": utf16(`\ufeff# 🌬\r\n${parted("\t").replaceAll("\n", "\r\n")}`),
  "UTF-16, big-endian": utf16(`\ufeff${CLEAN}`).swap16(),
  "UTF-16 with no mark": utf16(CLEAN),
  "Latin-1": Buffer.from(`Zürich\ntime,x,y,value (°C)\n${A}\n${B}\n`, "latin1"),
  semicolons: parted(";"),
  "decimal commas": parted(";").replaceAll(".", ","),
  "decimal commas and no header": `${A}\n${B}\n`.replaceAll(",", ";").replaceAll(".", ","),
  "quoted decimal commas": 'time,x,y,value\n1494282000,5,7,"12,5"\n1494282020,6,"-8,25",-3\n',
  tabs: parted("\t"),
  pipes: parted(" | "),
  "runs of spaces": parted("   ").replaceAll("\n", " \n  "),
  "comma and space": parted(", "),
  "quotes around all": CLEAN.replace(/[^,\n]+/g, '"$&"'),
  "separators and line ends in quotes": `time,x,y,value,note\n${A},"a, ""b""\nc\n\nd"\n${B},\n`,
  "a line end in a name": `time,x,y,"speed\n(m/s)"\n${A}\n${B}\n`,
  "blank lines and rows": `\n\ntime,x,y,value\n\n${A}\n  \n,,,\n${B}\n,,,\n\n`,
  comments: `# made by hand, at some time\n${CLEAN}# 12, 13\n// end\n`,
  "a header in a comment": "# lat lon time value\n7 5 1494282000 12.5\n-8.25 6 1494282020 -3\n",
  "a title and metadata": `Wind speed by time\nExported,2024-01-31,,\nStation,North,,\nRows,2,,\n\n${CLEAN}`,
  "a table of metadata": `latitude,longitude,elevation\n52.5,13.4,38\n\n${CLEAN}`,
  "Excel's separator line": `sep=;\n${parted(";")}`,
  "that line and no header": `sep=,\n${A}\n${B}\n`,
  "a row of groups over the header": `When,Where,,What\n${CLEAN}`,
  "rows of units": `time,x,y,value\nUTC,m,m,m s-1\n,,,Avg\n${A}\n${B}\n`,
  "a header repeated": `time,x,y,value\ns,m,m,m/s\n${A}\n\ufefftime,x,y,value\ns,m,m,m/s\n${B}\n`,
  "a second header in another order": `time,x,y,value\n${A}\nValue;Y;X;Time\n-3;-8.25;6;1494282020\n`,
  "a header after bare lines": `${A}\ny,x,time,value\n-8.25,6,1494282020,-3\n`,
  "separators at line ends": `time,x,y,value\n${A},\n${B},\n`,
  "separators at line ends, and no header": `${A},\n${B},\n`,
  "rows that stop short": `time,x,y,value,note\n${A}\n${B},gust\n`,
  "an unnamed index": `,time,x,y,temperature\n0,${A}\n1,${B}\n`,
  "usual names": `Valid_Time, LNG, Latitude, windSpeed\n${A}\n${B}\n`,
  "names with units": `time (UTC),lon [deg],lat [deg],Wind speed (m/s),dir\n${A},1\n${B},2\n`,
  "names by flag": [`a,b,c,d\n${A}\n${B}\n`, { time: "A", x: "b", y: "c", value: "d" }],
  "positions by flag": [`k,${A},9\nk,${B},9\n`, { time: 2, x: 3, y: "4", value: 5 }],
  "date and time":
    "date,time,x,y,value\n2017-05-08,22:20,5,7,12.5\n2017-05-08,22:20:20,6,-8.25,-3\n",
  "a time with a space, among spaces":
    "time x y value\n2017-05-08 22:20:00 5 7 12.5\n2017-05-08 22:20:20 6 -8.25 -3\n",
  "a column for each part of the time":
    "#YY MM DD hh mm ss x y WSPD\n#yr mo dy hr mn s m m m/s\n2017 05 08 22 20 00 5 7 12.5\n2017 05 08 22 20 20 6 -8.25 -3\n",
  "a date with spaces":
    "Date/Time,x,y,Wind Speed (m/s)\n08 May 2017 22:20,5,7,12.5\n08 May 2017 22:20:20,6,-8.25,-3\n",
  "a year in two digits":
    "YY MM DD hh mm ss x y WSPD\n17 05 08 22 20 00 5 7 12.5\n17 05 08 22 20 20 6 -8.25 -3\n",
  "row numbers with no name": `time,x,y,value\n"1",${A}\n"2",${B}\n`,
  "a Markdown table": `|time|x|y|value|\n|-|-|-|-|\n${[A, B].map((line) => `| ${line.replaceAll(",", " | ")} |\n`).join("")}`,
  "signs and exponents": "1.494282e9,+5,7.,1.25E+1\n1494282020.000,6e0,−8.25,-.3e1\n",
  "a long table": [
    `time,x,y,value,kind\n${A},wind\n${A},rain\n1494282000,1,1,off,mode\n${B},wind\n`,
    { where: "kind=wind" },
  ],
  "JSON Lines": `${JSON_A}\n${JSON_B}\n`,
  "JSON with keys in any order": `${JSON_A}\n{"value": "-3", "y": -8.25, "more": [{}], "x": 6, "time": 1494282020}`,
  "nested JSON": [
    OBJECTS.map(({ value, ...at }) => JSON.stringify({ at, wind: { mean: value } })).join("\n"),
    { value: "wind.mean" },
  ],
  "JSON with a list in each record": OBJECTS.map((object) =>
    JSON.stringify({ sky: [{ id: 1 }], ...object }),
  ).join("\n"),
  "a JSON array": JSON.stringify(OBJECTS),
  "a pretty JSON array": `// wind\n${JSON.stringify(OBJECTS, null, 2)}`,
  "a JSON array with a last comma": `[\n${JSON_A},\n${JSON_B},\n]\n`,
  "pretty JSON objects": OBJECTS.map((object) => JSON.stringify(object, null, 2)).join("\n"),
  "an array within an object": JSON.stringify(
    { fields: [{ name: "x" }], data: OBJECTS, next: [{ page: 2 }] },
    null,
    1,
  ),
  "pages of an API": `{"data":[${JSON_A}]}\n{"data":[${JSON_B}]}\n`,
  GeoJSON: JSON.stringify({
    type: "FeatureCollection",
    features: OBJECTS.map(({ x, y, ...properties }) => ({
      geometry: { coordinates: [x, y] },
      properties,
    })),
  }),
  "InfluxDB's line protocol":
    "wind,x=5,y=7 speed=12.5 1494282000000000000\nwind,x=6,y=-8.25 speed=-3i 1494282020000000000\n",
  "a logger's names": `TIMESTAMP,x,y,WS_ms_Avg,RECORD\n${A},1\n${B},2\n`,
  "key=value lines": "time=1494282000 x=5 y=7 value=12.5\ntime=1494282020 x=6 y=-8.25 value=-3\n",
};

describe.each(Object.entries(SAME_READINGS))("with %s", (_name, entry) => {
  const [input, options] = Array.isArray(entry) ? entry : [entry, {}];
  const expected = { rows: ROWS, missing: 0, rejected: [], warnings: [] };

  test("a file gives the clean file's readings", async () => {
    expect(await read(input, options)).toMatchObject(expected);
  });

  test("so does a feed that comes byte by byte", async () => {
    expect(await read(input, options, { cuts: everyByte(input) })).toMatchObject(expected);
  });
});

test.each([
  ["time,x,y,u,v\n1494282000,1,2,3,4", {}, /columns are time, x, y, u, v.*--value u,v/],
  ["time,x,y,speed,wspd\n1494282000,1,2,3,4", {}, /any of speed, wspd.*--value speed/],
  [
    "start_time,end_time,value\n1494282000,1494282020,3",
    {},
    /any of start_time, end_time.*--time start_time/,
  ],
  ["time,x,value\n0,1,3\n0,2,4", {}, /none for y.*--y/],
  ["time,host,value\n0,a,3\n1,b,4", {}, /several stations.*--sensor host/],
  ["time,entry,pm\n0,1,3.5\n9,2,4.5", {}, /--value pm/],
  ["time,value\n42863,1\n42864,2", {}, /--time-format excel/],
  ["date,value\n42863,1\n42893,2", {}, /--time-format excel/],
  ["x,y,value\n1,2,3", {}, /no column looks like a time.*--time arrival/],
  ["time,lat,value\n1494282000,2,3", {}, /none for x.*--x/],
  ["time,x,y,value,value\n1494282000,1,2,3,4", { value: "value" }, /--value 4/],
  [CLEAN, { value: "gust" }, /no column "gust".*time, x, y, value/],
  [`a,b,c,d\n${A}\n${B}`, {}, /columns are a, b, c, d.*--time/],
  [`${A},1,2\n${B},1,2`, {}, /not time,x,y,value.*no header.*--value/],
  ['{"when":1494282000,"a":1,"b":2}\n'.repeat(2), {}, /columns are when, a, b.*--value a/],
  ['{"time":[0,1],"value":[2,3]}', {}, /a list for each column/],
  ["PK\x03\x04…", {}, /spreadsheet.*CSV/],
])("says what to add for %j", async (input, options, message) => {
  await expect(read(input, options)).rejects.toThrow(message);
});

test.each([
  ["time,value\n36000,5\n36020,7", [5, 7], /read as seconds.*--time-format excel/],
  ["time,value\n1.49428E+09,5\n1.49429E+09,7", [5, 7], /look rounded/],
  ["time,WSPD\n0,7.1\n10,99.0\n20,6.1", [7.1, 99, 6.1], /--missing 99\./],
  ["time,humidity\n0,97\n10,99", [97, 99], /^$/],
  ['time,TMP\n0,"+0106,5"', [106.5], /quality code/],
  ["_time,_value,_field\n0,1,a\n10,2,a\n20,3,b", [1, 2, 3], /--where _field=/],
  ["time,Speed,X\n0,3.1,0\n10,3.3,1", [3.1, 3.3], /^$/],
])("reads %j, and warns of any warning", async (input, values, warning) => {
  const { rows, warnings } = await read(input);
  expect(rows.map((row) => row[3])).toEqual(values);
  expect(warnings.join()).toMatch(warning);
});

test("warns of a second measurement far down a sorted table", async () => {
  const rows = Array.from(
    { length: 400 },
    (_row, time) => `${time},1,${time < 300 ? "wind" : "rain"}`,
  );
  const { warnings } = await read(`time,value,parameter\n${rows.join("\n")}\n`);
  expect(warnings).toEqual([expect.stringContaining("--where parameter=")]);
});

test("takes x and y for a vector's axes when one is the value", async () => {
  expect((await read("time,x,y,z\n0,1,2,3\n", { value: "x" })).rows).toEqual([[0, 0, 0, 1]]);
});

test("a title over bare lines is no header", async () => {
  const { rows, rejected } = await read(`Mast report,,,\n,,,\n${A}\n${B}\n`);
  expect(rows).toEqual(ROWS);
  expect(rejected).toMatchObject([{ line: 1, text: "Mast report,,," }]);
});

test("keeps the escaped spaces in an InfluxDB tag", async () => {
  const { rows } = await read("wind,site=Mast\\ 7 speed=2 1494282000\n", { sensor: "site" });
  expect(rows).toEqual([[T0, Number.NaN, Number.NaN, 2, "Mast 7"]]);
});

test("says once how a file is read", async () => {
  const { said } = await read(parted(";").replaceAll(".", ","), {}, { cuts: [40] });
  expect(said).toEqual([
    "Reading in.csv as semicolon-separated text with a header: time from time (epoch seconds), " +
      "x from x, y from y, value from value, decimal commas.",
  ]);
});

test.each(["", "\n", "time,x,y,value\n", "time,x,y,value\ns,m,m,m/s", "# nothing\n", "[]"])(
  "finds nothing wrong with %j",
  async (input) => {
    expect(await read(input)).toMatchObject({ rows: [], rejected: [] });
  },
);

test.each([
  "time,x,y,value\nnot,a,good,line",
  "The time, and its value, at 1 place\nof 2",
  `data: ${JSON_A}`,
  "<html>",
])("rejects what is no reading, rather than passing over it: %j", async (input) => {
  const { rows, rejected } = await read(input);
  expect(rows).toEqual([]);
  expect(rejected.at(-1)?.text).toBe(input.split("\n").at(-1));
});

test("does not part a line at the spaces in its names and dates", async () => {
  const input =
    "Date/Time,Power (kW),Wind Speed (m/s),Wind Direction\n13 01 2018 00:10,453.7,5.67,268.6\n";
  expect((await read(input)).rows).toEqual([[Date.UTC(2018, 0, 13, 0, 10), 0, 0, 5.67]]);
});

describe("a live feed", () => {
  const live = (input: string, options = {}) =>
    read(input, options, { isLive: true, cuts: everyByte(input) });

  test.each([`${A}\n`, `${A}\r`, `time,x,y,value\n${A}\n`, `${JSON_A}\n`, `[${JSON_A},`])(
    "gives its first reading at once: %j",
    async (input) => {
      expect((await live(input)).rows).toEqual([ROWS[0]]);
    },
  );

  test.each([
    "HTTP/1.1 200 OK\r\nDate: Mon, 08 May 2017 22:20:00 GMT\r\nContent-Length: 42\r\n\r\n",
    "Welcome to logger 3\n",
    "173,12.3\n",
    "5,173,12.3\n",
    '{"hello":1}\n',
    "\x01\x02\xff\n",
  ])("may begin with %j", async (junk) => {
    expect((await live(`${junk}${A}\n${B}\n`)).rows).toEqual(ROWS);
    expect((await live(`${junk}${JSON_A}\n${JSON_B}\n`)).rows).toEqual(ROWS);
    expect((await live(`${junk}${CLEAN}`)).rows).toEqual(ROWS);
  });

  test("is not held up by a stray quote", async () => {
    expect((await live(`${A}\n1,2,3,"4\n${B}\n`)).rows).toEqual(ROWS);
  });
});

describe("messages", () => {
  const messages = (lines: string[], options = {}, stampMs?: Float64Array) => {
    const input = lines.map((line) => `${line}\n`).join("");
    const cuts = stampMs ? [] : everyByte(input).filter((at) => input[at - 1] === "\n");
    return read(input, options, { isMessages: true, cuts, stampMs });
  };

  test.each([
    [A, JSON_B],
    [JSON_A, B],
    [`[${JSON_A},${JSON_B}]`],
    ["y,x,time,value", "7,5,1494282000,12.5", "y,x,time,value", "-8.25,6,1494282020,-3\r"],
  ])("may be %j", async (...lines) => {
    expect(await messages(lines)).toMatchObject({ rows: ROWS, rejected: [] });
  });

  test.each(["poison", '{"hello":1}', "1,2", '"', `${A}\r${A}`, "not,a,good,line"])(
    "survive %j",
    async (poison) => {
      const { rows, rejected } = await messages([`${poison}!`, A, `${poison}!`, B]);
      expect(rows).toEqual(ROWS);
      expect(rejected.map(({ line }) => line)).toEqual([1, 3]);
    },
  );

  test.each([
    ["960668, 5, 7, 12.5", "junk", "17, 6, -8.25, -3"],
    ["5,7,12.5", "", "6,-8.25,-3"],
    ['{"x":5,"y":7,"value":12.5}', "", '{"x":6,"y":-8.25,"value":-3}'],
  ])("take their stamps for times: %j", async (...lines) => {
    const stamps = Float64Array.of(T0, 0, T0 + 20_000);
    expect((await messages(lines, { time: "kafka" }, stamps)).rows).toEqual(ROWS);
  });
});
