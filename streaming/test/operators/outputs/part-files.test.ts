import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { scratchFolder } from "@windrow/testdata/scratch";
import { describe, expect, it } from "vitest";
import { fromItems } from "../../../src/index.js";

const atZero = { clock: () => 0 };

function partsIn(folder) {
  const names = readdirSync(folder).filter((name) => !name.startsWith("."));
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), "utf8")]));
}

async function query(select, folder) {
  const connection = await (await DuckDBInstance.create()).connect();
  const result = await connection.runAndReadAll(`SELECT ${select} FROM '${folder}/*.parquet'`);
  return result.getRowObjectsJS();
}

describe("part files", () => {
  it("are named by their batch, and an empty batch has none", async () => {
    const folder = scratchFolder();
    const times = fromItems([0, 1000, 2000, 2001]).withEventTime(Number);
    await times
      .filter((time) => time !== 1000)
      .saveAsText(folder)
      .run();
    expect(partsIn(folder)).toEqual({
      "part-19700101T000000.000Z-00000.txt": "0\n",
      "part-19700101T000002.000Z-00000.txt": "2000\n2001\n",
    });
  });

  it("hold JSON Lines, spread evenly by repartition", async () => {
    const folder = scratchFolder();
    await fromItems(["a\nb", { n: 1 }, [2]])
      .repartition(2)
      .saveAsJson(folder)
      .run(atZero);
    expect(Object.values(partsIn(folder))).toEqual(['"a\\nb"\n[2]\n', '{"n":1}\n']);
  });

  it.each([new Set([1]), new Map(), Promise.resolve()])(
    "refuse to write %o as {}",
    async (value) => {
      const saving = fromItems([{ value }]).saveAsJson(scratchFolder()).run();
      await expect(saving).rejects.toThrow(/JSON cannot hold/);
    },
  );

  it("of another run are replaced only when asked, and other files never", async () => {
    const folder = scratchFolder({ "notes.txt": "mine" });
    await fromItems(["old"]).saveAsText(folder).run(atZero);
    await expect(fromItems(["new"]).saveAsText(folder).run()).rejects.toThrow(/overwrite: true/);
    await fromItems(["new"]).saveAsText(folder, { overwrite: true }).run();
    expect(Object.values(partsIn(folder))).toEqual(["mine", "new\n"]);
  });

  it("keep an open batch in the checkpoint", async () => {
    const [folder, checkpoint] = [scratchFolder(), scratchFolder()];
    const save = (times) =>
      fromItems(times)
        .withEventTime(Number)
        .map((time) => ({ time }))
        .saveAsParquet(folder);
    await save([1]).run({ checkpoint });
    expect(partsIn(folder)).toEqual({});
    await save([1, 2]).run({ checkpoint, drain: true });
    expect(await query("time", folder)).toEqual([{ time: 1 }, { time: 2 }]);
  });
});

describe("Parquet parts", () => {
  it("take their columns from the first row", async () => {
    const folder = scratchFolder();
    const rows = [
      { at: new Date(5), site: "Åre", speed: 1.5 },
      { at: null, site: null, speed: null },
    ];
    await fromItems(rows).saveAsParquet(folder).run();
    expect(await query("*", folder)).toEqual(rows);
  });

  it("hold many row groups of the columns that are named", async () => {
    const folder = scratchFolder();
    const rows = Array.from({ length: 300_000 }, (_, n) => ({ n, tag: `t${n % 7}`, other: true }));
    await fromItems(rows)
      .saveAsParquet(folder, { columns: { n: "integer", tag: "text" } })
      .run();
    expect(await query("sum(n) AS sum, count_if(tag = 't' || n % 7) AS tags", folder)).toEqual([
      { sum: 44_999_850_000n, tags: 300_000n },
    ]);
  });

  it.each([
    [[["a", 1]], undefined, /map each item to an object/],
    [[{ ok: true }], undefined, /field ok is true/],
    [[{ a: 1 }, { a: 1, b: 2 }], undefined, /field b is not in the first row/],
    [[{ a: 1 }, { a: "1" }], undefined, /double column a cannot hold '1'/],
    [[{ a: 1.5 }], { a: "integer" }, /integer column a cannot hold 1.5/],
  ])("refuse %j", async (rows, columns, message) => {
    const saving = fromItems(rows).saveAsParquet(scratchFolder(), { columns }).run();
    await expect(saving).rejects.toThrow(message);
  });
});
