import { join } from "node:path";
import { silentLogger } from "@windrow/core/logger";
import { scratchFolder } from "@windrow/testdata/scratch";
import { describe, expect, test } from "vitest";
import { readingFormat } from "../../src/readings/reading-format.js";
import { everyByte, framesOf, read, T0 } from "./read.js";

const table = (header: string, ...rows: string[]) => [header, ...rows].join("\n");

describe("times", () => {
  const timesOf = async (texts: string[], options = {}, name = "time") => {
    const { rows, rejected } = await read(
      table(`${name}|x|y|value`, ...texts.map((text) => `${text}|1|2|3`)),
      options,
    );
    expect(rejected).toEqual([]);
    return rows.map(([time]) => new Date(time!).toISOString());
  };

  test.each([
    ...[
      "1494282000",
      "1494282000000",
      "1494282000000999",
      "1494282000000999999",
      "1494282000.0009",
    ],
    ...[
      "2017-05-08T22:20:00Z",
      "2017-05-08 22:20",
      "2017-05-08T22:20:00.000999999Z",
      "2017-05-08 22:20:00 UTC",
    ],
    ...[
      "2017-05-09T03:50:00+05:30",
      "2017-05-08T17:20-05",
      "2017-05-08 23:20:00 +0100",
      "2017-05-08_22:20:00",
    ],
    ...[
      "20170508T222000Z",
      "201705082220",
      "20170508222000",
      "20170508 2220",
      "2017/5/8 22:20",
      "08.05.2017 22:20",
    ],
    ...[
      "8 May 2017 10:20 PM",
      "08-MAY-17 22:20",
      "May 8, 2017, 10:20:00 p.m.",
      "08/May/2017:22:20:00 +0000",
    ],
    ...["Mon, 08 May 2017 22:20:00 GMT", "Mon May  8 22:20:00 2017"],
  ])("reads %s", async (text) => {
    expect(await timesOf([text])).toEqual(["2017-05-08T22:20:00.000Z"]);
  });

  test.each([
    ["2017050822", "yyyyMMddHH", "2017-05-08T22:00:00.000Z"],
    ["2017050822", "%Y%m%d%H", "2017-05-08T22:00:00.000Z"],
    ["2017050822", "s", "2033-12-01T11:53:42.000Z"],
    ["20000", "ms", "1970-01-01T00:00:20.000Z"],
    ["8/5/17 1:02 pm", "d/M/yy h:mm a", "2017-05-08T13:02:00.000Z"],
    ["2017-05-08T01:02:03.5+0100", "yyyy-MM-dd'T'HH:mm:ss.SSSZ", "2017-05-08T00:02:03.500Z"],
    ["2016 366 930", "yyyy DDD Hmm", "2016-12-31T09:30:00.000Z"],
    ["245 00:10", "d HH:mm", "1970-09-02T00:10:00.000Z"],
    ["42863.5", "excel", "2017-05-08T12:00:00.000Z"],
    ["36", "hours since 2017-05-07", "2017-05-08T12:00:00.000Z"],
  ])("reads %s as %s", async (text, timeFormat, expected) => {
    expect(await timesOf([text], { timeFormat })).toEqual([expected]);
  });

  test("reads small, negative and edge times", async () => {
    expect(await timesOf(["130", "0", "-0.0005"])).toEqual([
      "1970-01-01T00:02:10.000Z",
      "1970-01-01T00:00:00.000Z",
      "1969-12-31T23:59:59.999Z",
    ]);
    expect(await timesOf(["2016-02-28 24:00", "0001-01-01"])).toEqual([
      "2016-02-29T00:00:00.000Z",
      "0001-01-01T00:00:00.000Z",
    ]);
  });

  test("takes a unit from the column's name", async () => {
    expect(await timesOf(["500"], {}, "time_ms")).toEqual(["1970-01-01T00:00:00.500Z"]);
    expect(await timesOf(["2"], {}, "time (days since 2017-05-06)")).toEqual([
      "2017-05-08T00:00:00.000Z",
    ]);
  });

  test("tells day from month by any line, however far down", async () => {
    const early = Array(5000).fill("01/02/2017");
    expect((await timesOf([...early, ...Array(9).fill("13/02/2017")]))[0]).toMatch("2017-02-01");
    expect((await timesOf(["1/2/17", "1/13/17"]))[0]).toMatch("2017-01-02");
  });

  test.each([
    [["01/02/2017 10:00"], /"dd\/MM\/yyyy HH:mm" or --time-format "MM\/dd\/yyyy HH:mm"/],
    [["17/05/08"], /cannot be told apart/],
    [["2018100900"], /2018100900.*--time-format yyyyMMddHH or --time-format s/],
    [["42863.5"], /--time-format excel/],
    [["960668", "12345", "771203", "409117", "88231"], /look random.*--time arrival/],
  ])("refuses to guess at %j", async (texts, message) => {
    await expect(timesOf(texts)).rejects.toThrow(message);
  });

  test("notices random times that come one by one", async () => {
    const input = [960668, 12345, 771203, 409117, 88231]
      .map((time) => `${time}, 0, 0, 88\n`)
      .join("");
    await expect(read(input, {}, { isLive: true, cuts: everyByte(input) })).rejects.toThrow(
      "--time arrival",
    );
    expect((await read(input, { time: "arrival" })).rows).toEqual(Array(5).fill([T0, 0, 0, 88]));
  });

  test("warns where a column's name says that its times are local", async () => {
    const { warnings } = await read("time (GMT-05:00),value\n2021-11-07 01:30,3");
    expect(warnings).toEqual([expect.stringMatching(/GMT-05:00.*--timezone/)]);
  });

  const WALL_TIMES = "time,value\n2021-06-07 01:30,3\n2021-06-07 01:40,4\n";

  test.each([
    [`# Time zone: Europe/Berlin\n${WALL_TIMES}`, {}, "Europe/Berlin"],
    [`Mast 7\nAll times in EST\n${WALL_TIMES}`, {}, "EST"],
    [`Time zone,-7\n${WALL_TIMES}`, {}, "Time zone"],
    [`lat,lon,utc_offset_seconds\n52.5,13.4,7200\n\n${WALL_TIMES}`, {}, "utc_offset"],
    ["# UTC+05:30\n2021-06-07 01:30,1,2,3\n", {}, "UTC+05:30"],
    ["# local time\ntime,value\n2021060701,3\n", { timeFormat: "yyyyMMddHH" }, "local time"],
    [
      '{"tz":"Asia/Tokyo","data":[{"time":"2021-06-07 01:30","value":3},{"time":"2021-06-07 01:40","value":4}]}',
      {},
      "Asia/Tokyo",
    ],
    ["time_cet,value\n202106070130,3\n", {}, "CET"],
  ])("warns of the zone named in %j", async (input, options, zone) => {
    const { warnings } = await read(input, options);
    expect(warnings).toEqual([expect.stringContaining(`says "${zone}"`)]);
    expect((await read(input, { ...options, timezone: "UTC" })).warnings).toEqual([]);
  });

  test.each([
    `# Time zone: UTC\n${WALL_TIMES}`,
    `# timezone = +00:00\n${WALL_TIMES}`,
    `# Le vent est fort\n${WALL_TIMES}`,
    "# Europe/Berlin\ntime (UTC),value\n2021-06-07 01:30,3\n",
    "# Europe/Berlin\ntime,value\n2021-06-07T01:30+02:00,3\n",
    "# Europe/Berlin\ntime,value\n1494282000,3\n",
  ])("has no warning of the zone in %j", async (input) => {
    expect((await read(input)).warnings).toEqual([]);
  });

  test("takes shuffled real times, and one far from the rest", async () => {
    expect(await timesOf(["1494282001", "1394282003", "1594282007", "1194282009"])).toHaveLength(4);
    expect(await timesOf(["0", "86400", "1", "2", "3"])).toHaveLength(5);
  });

  test("applies --timezone to times that name none, through changes of the clocks", async () => {
    const texts = [
      "2021-03-14 01:59",
      "2021-03-14 02:30",
      "14 Mar 2021 03:00",
      "2021-11-07T01:30",
      "2021-11-07 02:00",
      "2021-07-01 00:00Z",
    ];
    const expected = [
      "03-14T09:59",
      "03-14T10:30",
      "03-14T10:00",
      "11-07T08:30",
      "11-07T10:00",
      "07-01T00:00",
    ];
    expect(await timesOf(texts, { timezone: "America/Los_Angeles" })).toEqual(
      expected.map((time) => `2021-${time}:00.000Z`),
    );
    expect(await timesOf(["2021-01-01 05:30"], { timezone: "+05:30" })).toEqual([
      "2021-01-01T00:00:00.000Z",
    ]);
    const { warnings } = await read("2021-11-07 01:30,1,2,3", { timezone: "America/Los_Angeles" });
    expect(warnings).toEqual([expect.stringContaining("showed twice")]);
  });
});

describe("values", () => {
  const valuesOf = async (texts: string[], options = {}) => {
    const result = await read(
      table("time;x;y;value", ...texts.map((text) => `0;1;2;${text}`)),
      options,
    );
    return { ...result, values: result.rows.map((row) => row[3]) };
  };

  test("counts the missing, and never takes them for 0", async () => {
    const texts = ["", "NaN", "NA", "null", "M", " n/a ", "-999", "-999.0", "oops", "0"];
    expect(await valuesOf(texts, { missing: ["-999", "OOPS"] })).toMatchObject({
      values: [0],
      missing: 9,
      rejected: [],
      warnings: [],
    });
  });

  test("warns of a sentinel that is not declared", async () => {
    expect(await valuesOf(["-9999", "-9999"])).toMatchObject({
      values: [-9999, -9999],
      warnings: [expect.stringContaining("--missing -9999")],
    });
  });

  test.each([
    [
      ["1.234,5", "1 234,5", "1,234"],
      [1234.5, 1234.5, 1.234],
    ],
    [
      ["1,234.5", "1'234.5", "1,234", "1.234"],
      [1234.5, 1234.5, 1234, 1.234],
    ],
    [
      ["1,5", "1.234", "2.5"],
      [1.5, 1.234, 2.5],
    ],
    [["1,5", "1.234"], [1.5]],
  ])("reads %j as %j", async (texts, values) => {
    expect((await valuesOf(texts)).values).toEqual(values);
  });

  test("takes a vector's magnitude, if both parts are there", async () => {
    const input = table("time,x,y,u,v", "0,1,2,3,-4", "0,1,2,3,", "0,1,2,-999,4");
    expect(await read(input, { value: "u,v", missing: [-999] })).toMatchObject({
      rows: [[0, 1, 2, 5]],
      missing: 2,
    });
  });

  test("warns when several measurements are read as one", async () => {
    const input = table("time,x,y,parameter,value", "0,1,2,rain,3", "0,1,2,wind,4", "9,1,2,wind,4");
    expect((await read(input)).warnings).toEqual([expect.stringContaining("--where parameter=")]);
  });
});

describe("a bad line", () => {
  test.each([
    ["1494282000,1,2,1e999", 'value is "1e999"'],
    ["1494282000,1,2,Infinity", 'value is "Infinity"'],
    ["1494282000,1,2,0x10", 'value is "0x10"'],
    ["1494282000,,2,3", 'x is ""'],
    ["1494282000,1,NaN,3", 'y is "NaN"'],
    [",1,2,3", "time is empty"],
    ["2017-02-30 10:00,1,2,3", 'time is "2017-02-30 10:00"'],
    ["1e18,1,2,3", "outside the years 1 to 9999"],
    ["1494282000,1,2", "3 fields where 4"],
    ["1494282000,1,2,3,5", "5 fields where 4"],
    ['1494282000,1,2,"3', "never closed"],
    ["#N/A,1,2,3", 'time is "#N/A"'],
  ])("%s is rejected alone", async (text, reason) => {
    const good = "1494282000,1,2,3";
    const { rows, rejected } = await read(table("time,x,y,value", good, text, good, text, good));
    expect(rows).toHaveLength(3);
    expect(rejected).toEqual(
      [3, 5].map((line) => ({ line, text, reason: expect.stringContaining(reason) })),
    );
  });

  test.each([
    '{"time":12iii',
    '{"time":0,"x":1,"y":2,"value":[3]}',
    '{"time":0,"x":1,"value":3}',
    '{"time":"0',
  ])("%s is rejected alone, in lines and in an array", async (text) => {
    const good = '{"time":0,"x":1,"y":2,"value":3}';
    for (const input of [table("", good, text, good), table("[", `${good},`, text, good, "]")]) {
      const { rows, rejected } = await read(input);
      expect([rows.length, rejected.map(({ line }) => line)]).toEqual([2, [3]]);
    }
  });
});

describe("places", () => {
  const STATIONS = table("station,time,value", "A,0,1", "B,20,2");

  test("a single station is at (0, 0)", async () => {
    for (const input of ["station,time,value\nA,1494282000,3", "1494282000,3"]) {
      expect((await read(input)).rows).toEqual([[T0, 0, 0, 3]]);
    }
  });

  test("stations are never merged: in one file, far apart in it, or in two", async () => {
    await expect(read(STATIONS)).rejects.toThrow("--sensor station");
    await expect(read(table("city,time,value", "A,0,1", "B,0,2"))).rejects.toThrow("--sensor city");
    await expect(read(STATIONS, {}, { cuts: [26] })).rejects.toThrow("--sensor station");
    const format = await readingFormat({}, silentLogger);
    const frame = (name: string) => [...framesOf(format, `station,time,value\n${name},0,1`)];
    frame("A");
    expect(() => frame("B")).toThrow("--sensor station");
    expect((await read(STATIONS, { where: "station=B" })).rows).toEqual([[20_000, 0, 0, 2]]);
  });

  test("a sensor has one name in any encoding, and a position if one is given", async () => {
    const lines = ["id,time,lat,lon,value\nZürich,0,47,8,1\n", "Zu\u0308rich ,0,,8,2\n"];
    const input = Buffer.concat([Buffer.from(lines[0]!, "latin1"), Buffer.from(lines[1]!)]);
    expect((await read(input, { sensor: "id" })).rows).toEqual([
      [0, 8, 47, 1, "Zürich"],
      [0, Number.NaN, Number.NaN, 2, "Zürich"],
    ]);
  });

  test.each(["\ufeffLat;Name;Lon\r\n47,5;A;8\r\n", "A,8,47.5", '[{"id":"A","x":8,"y":47.5}]'])(
    "--locations reads %j",
    async (text) => {
      const locations = join(scratchFolder({ places: text }), "places");
      const { rows, warnings } = await read(STATIONS, { sensor: "station", locations });
      expect(rows).toEqual([
        [0, 8, 47.5, 1, "A"],
        [20_000, Number.NaN, Number.NaN, 2, "B"],
      ]);
      expect(warnings).toEqual([expect.stringContaining("not in --locations")]);
    },
  );

  test.each([
    ["Windows-1251", "\xca\xe8\xe5\xe2", { sensor: "id" }],
    ["GBK", "\xb1\xb1", { sensor: "id" }],
    ["GBK that is valid UTF-8", "\xd5\xbe1", { sensor: "id" }],
    ["Shift JIS", "\x96k", { sensor: "id" }],
    ["GBK, which --where cannot match", "\xb1\xb1", { where: "id=北" }],
  ])("warns of names in %s", async (_encoding, name, options) => {
    const input = Buffer.from(`id,time,value\n${"A,0,1\n".repeat(99)}${name},0,1`, "latin1");
    expect((await read(input, options)).warnings).toEqual([expect.stringContaining("as UTF-8")]);
  });

  test.each([
    ["the names are UTF-8", Buffer.from("id,time,value\n北,0,1\nZürich,0,1\nԵրևան 2,0,1")],
    ["only the header is not", Buffer.from("id,time,value (°C)\nA,0,1", "latin1")],
  ])("has no warning of the encoding where %s", async (_case, input) => {
    expect((await read(input, { sensor: "id" })).warnings).toEqual([]);
  });

  test("--cell snaps to the nearest multiple, with no float noise", async () => {
    expect((await read("0,0.31,-0.04,1\n0,0.29,-1.26,1", { cell: 0.1 })).rows).toEqual([
      [0, 0.3, 0, 1],
      [0, 0.3, -1.3, 1],
    ]);
  });
});

test("reads a Vaisala station's lines", async () => {
  const messages = ["0R2,Ta=13.9C", "0R1,Dm=079D,Sm=6.5M", "0R1,Dm=000#,Sm=0.0#", "0r1,Sm=7.0MGoG"];
  const input = messages.map((message) => `1494282000\t${message}\n`).join("");
  const expected = { rows: [6.5, 7].map((value) => [T0, 0, 0, value]), missing: 2, rejected: [] };
  expect(await read(input, {}, { cuts: everyByte(input) })).toMatchObject(expected);
  expect(await read(messages.join("\r\n"), { time: "arrival" })).toMatchObject(expected);
});

describe("--parser", () => {
  const withParser = (source: string) => ({
    parser: join(scratchFolder({ "parser.ts": source }), "parser.ts"),
  });

  test("makes any number of readings of a line", async () => {
    const options = withParser(`
      export default function* (line: string) {
        if (line.startsWith("WHEN")) return;
        if (line === "?") throw new Error("what?");
        const [time, ...values] = line.split("/");
        for (const [x, value] of values.entries()) yield { time, x, y: 9, value };
      }`);
    const { rows, missing, rejected } = await read(
      "WHEN\n1494282000/1/NA/3\n?\n\n0/1/z\n",
      options,
    );
    expect(rows).toEqual([
      [T0, 0, 9, 1],
      [T0, 2, 9, 3],
    ]);
    expect(missing).toBe(1);
    expect(rejected.map(({ line, reason }) => [line, reason])).toEqual([
      [3, 'the parser threw "what?"'],
      [5, 'value is "z", which is not a finite number'],
    ]);
  });

  test("may give dates and sensors", async () => {
    const options = withParser(
      "export default (line) => ({ time: new Date(5), sensor: line, value: 1 });",
    );
    expect((await read("A", { ...options, sensor: "sensor" })).rows).toEqual([
      [5, Number.NaN, Number.NaN, 1, "A"],
    ]);
    await expect(read("A", options)).rejects.toThrow("--sensor sensor");
  });

  test("must export a function", async () => {
    await expect(read("", withParser("export const a = 1;"))).rejects.toThrow(
      "exports no function",
    );
  });
});

test.each([
  [{ cell: 0 }, "--cell"],
  [{ where: "wind" }, "COLUMN=VALUE"],
  [{ where: "kind!=wind" }, "COLUMN=VALUE"],
  [{ timezone: "Mars/Olympus" }, "not a time zone"],
  [{ timeFormat: "yyyy-mm-dd HH:mm" }, "MM is the month"],
  [{ timeFormat: "yyyy-mm-dd" }, "MM is the month"],
  [{ timeFormat: "%Q" }, "means nothing"],
  [{ locations: "a.csv" }, "needs --sensor"],
])("refuses the options %j", async (options, message) => {
  await expect(readingFormat(options, silentLogger)).rejects.toMatchObject({
    name: "UsageError",
    message: expect.stringContaining(message),
  });
});
