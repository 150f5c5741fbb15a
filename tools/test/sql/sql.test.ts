import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { stream } from "@windrow/streaming";
import { runWindrow } from "@windrow/testdata/command";
import { scratchFolder } from "@windrow/testdata/scratch";
import { describe, expect, it } from "vitest";
import { sql } from "../../src/sql/sql.js";

describe("a lake's views", () => {
  async function lakeOf(text, options) {
    const folder = scratchFolder({ "in/a.csv": text });
    const out = join(folder, "x=9/it's [a] lake*");
    await stream(join(folder, "in"), { out, once: true, window: "20s", workers: 1, ...options });
    return out;
  }

  it.each(["parquet", "json"])("read %s parts, whatever the path has in it", async (format) => {
    const lake = await lakeOf("1700000000,1,2,4.1\n1700000001,1,2,12.3\n", { format });
    expect(await sql("FROM windows", { lake })).toEqual([
      {
        window_start: "2023-11-14T22:13:20.000Z",
        window_end: "2023-11-14T22:13:40.000Z",
        x: 1,
        y: 2,
        min: 4.1,
        max: 12.3,
        variability: 8.2,
        count: 2,
      },
    ]);
    expect(await sql("FROM readings WHERE time > '2023-11-14 22:13:20'", { lake })).toEqual([
      { time: "2023-11-14T22:13:21.000Z", x: 1, y: 2, value: 12.3 },
    ]);
  });

  it("have their columns while they have no rows", async () => {
    const lake = await lakeOf("time,site,value\n", { sensor: "site" });
    expect(await sql("SELECT count(sensor) AS n FROM windows", { lake })).toEqual([{ n: 0 }]);
  });
});

describe("a file as a table", () => {
  const text = "site,speed\nÅre,1.5\n";

  it.each([
    ["a [1].csv", text],
    ["bom.csv", `\uFEFF${text.replaceAll(",", ";").replaceAll("\n", "\r\n")}`],
    ["utf16.txt", Buffer.from(`\uFEFF${text.replaceAll(",", "\t")}`, "utf16le")],
    ["latin1.csv", Buffer.from(text, "latin1")],
    ["commas.csv", "site;speed\nÅre;1,5\n"],
    ["untidy.csv", "site,speed\r\n  \nÅre,1.5\n"],
    ["spaced.csv", "\n\nsite,speed\nÅre,1.5\n"],
    ["zipped", gzipSync(text)],
    ["lines.jsonl", '{"site":"Åre","speed":1.5}\n'],
  ])("reads %s", async (name, contents) => {
    const tables = { 'my "table"': join(scratchFolder({ [name]: contents }), name) };
    expect(await sql('FROM "my ""table"""', { tables })).toEqual([{ site: "Åre", speed: 1.5 }]);
  });

  it("begins below a title, in the files that have one", async () => {
    const t = scratchFolder({
      a: "Report,,\n,,\n\nsite,x,y\nÅre,1,2\nOslo,3,4\n",
      b: "x,y,site\n5,6,Bodø\n",
    });
    const totals = await sql("SELECT count(site) AS sites, sum(x) AS x FROM t", { tables: { t } });
    expect(totals).toEqual([{ sites: 3, x: 9 }]);
  });

  it.each([
    ["a last row that is cut short", "a,b,c\n1,2,3\n4,5,6\n7,8"],
    ["a row too wide", "a,b,c\n1,2,3\n4,5,6,7\n7,8,9\n"],
    ["rows that grow wider", "a,b,c\n1,2,3\n1,2,3\n4,5,6,7\n7,8,9,1\n7,8,9,1\n"],
  ])("refuses %s", async (_name, contents) => {
    const tables = { t: scratchFolder({ contents }) };
    await expect(sql("FROM t", { tables })).rejects.toThrow(
      /line \d: the line has \d fields where 3 are expected/,
    );
  });

  it("does not mix the readings and the windows of a lake", async () => {
    const tables = { t: scratchFolder({ "_windrow/lake.json": "{}" }) };
    await expect(sql("FROM t", { tables })).rejects.toThrow(/give it to --lake/);
  });

  it("leaves out a folder's notes", async () => {
    const t = scratchFolder({ "a.csv": text, "README.md": "Wind, by site\n", LICENSE: "MIT\n" });
    expect(await sql("FROM t", { tables: { t } })).toEqual([{ site: "Åre", speed: 1.5 }]);
  });

  it.each([
    ["a.csv", `n\n${"1\n".repeat(50_000)}0.5\n`],
    ["a.jsonl", `${'{"n":1}\n'.repeat(50_000)}{"n":0.5}\n`],
  ])("keeps a fraction that follows many whole numbers in %s", async (name, contents) => {
    const tables = { t: scratchFolder({ [name]: contents }) };
    expect(await sql("SELECT sum(n) AS sum FROM t", { tables })).toEqual([{ sum: 50_000.5 }]);
  });
});

describe("a result", () => {
  it("loses no digit", async () => {
    const query = `SELECT 9007199254740993 AS big, 0.1 AS tenth, DATE '2020-01-02' AS day,
      TIMESTAMPTZ '2020-01-02 03:04:05.678901+01' AS at, [1::BIGINT, NULL] AS list`;
    expect(await sql(query)).toEqual([
      {
        big: "9007199254740993",
        tenth: 0.1,
        day: "2020-01-02",
        at: "2020-01-02T02:04:05.678901Z",
        list: [1, null],
      },
    ]);
  });

  it("is not cut short by an error in a late row", async () => {
    const query = "SELECT if(n = 999999, error('Late.'), n) FROM range(1000000) AS t(n)";
    await expect(sql(query)).rejects.toThrow("Late.");
  });
});

describe("windrow sql", () => {
  const query = `FROM (VALUES ('=1+1', -5), ('a,"b"' || chr(27), NULL)) AS t("@name", n)`;

  it.each([
    ["table", '@name         n\n=1+1         -5\na,"b"\\x1b  NULL\n'],
    ["csv", `'@name,n\n'=1+1,-5\n"a,""b""\x1b",\n`],
    ["json", '{"@name":"=1+1","n":-5}\n{"@name":"a,\\"b\\"\\u001b","n":null}\n'],
  ])("prints %s in which text stays text", async (format, stdout) => {
    expect(await runWindrow(["sql", query, "--format", format])).toMatchObject({
      status: 0,
      stdout,
    });
  });

  it.each([
    [["FROM windows"], 2, /--lake LAKE/],
    [["FROM windows", "--lake", "."], 1, /is not a lake/],
    [["FROM t", "--table", "t"], 2, /NAME=PATH/],
    [["FROM t", "--table", "t=none.csv"], 1, /no data at none.csv/],
    [["SELEC 1"], 1, /syntax error/],
  ])("explains %j", async (args, status, message) => {
    const outcome = await runWindrow(["sql", ...args], { cwd: scratchFolder() });
    expect(outcome).toEqual({ status, stdout: "", stderr: expect.stringMatching(message) });
  });

  it("says how to install DuckDB where it is missing", () => {
    const root = join(__dirname, "../../..");
    const install = scratchFolder({ "package.json": '{"type":"module"}' });
    cpSync(join(root, "dist"), join(install, "dist"), { recursive: true });
    mkdirSync(join(install, "node_modules"));
    for (const name of readdirSync(join(root, "node_modules")).filter(
      (name) => name !== "@duckdb",
    )) {
      symlinkSync(join(root, "node_modules", name), join(install, "node_modules", name));
    }
    const { status, stderr } = spawnSync(process.execPath, [
      join(install, "dist/windrow.js"),
      "sql",
      "SELECT 1",
    ]);
    expect([status, String(stderr)]).toEqual([
      1,
      expect.stringContaining("npm install @duckdb/node-api"),
    ]);
  });
});
