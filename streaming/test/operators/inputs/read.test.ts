import { join } from "node:path";
import { silentLogger as logger } from "@windrow/core/logger";
import { scratchFolder, writeFiles } from "@windrow/testdata/scratch";
import { describe, expect, it } from "vitest";
import { readJson, readLines, readReadings } from "../../../src/index.js";

describe("reading", () => {
  it("gives lines without their ends or byte order mark", async () => {
    const folder = scratchFolder({
      a: "\uFEFFone\r\n\r\ntwo",
      b: Buffer.from("\uFEFFé\n", "utf16le"),
    });
    expect(await readLines(folder).collect()).toEqual(["one", "", "two", "é"]);
  });

  it("rejects what is not a JSON object, with its place", async () => {
    const folder = scratchFolder({ feed: 'HTTP/1.1 200 OK\n\n12\n{"a":1}\n{"a":\n' });
    const lines = [];
    const onRejected = ({ origin }) => lines.push(origin.line);
    expect(await readJson(folder).collect({ logger, onRejected })).toEqual([{ a: 1 }]);
    expect(lines).toEqual([1, 3, 5]);
  });

  it("fails if no line is JSON", async () => {
    const collecting = readJson(scratchFolder({ "a.csv": "a,b\n" })).collect({ logger });
    await expect(collecting).rejects.toThrow(/'a,b' at file .*a.csv, line 1: the line is not/);
  });

  it("gives readings in order of their own time", async () => {
    const folder = scratchFolder({ "a.csv": "1700000020,1,2,3.5\n1700000000,1,2,4\n" });
    expect(await readReadings(folder).collect()).toEqual([
      { time: 1_700_000_000_000, x: 1, y: 2, value: 4 },
      { time: 1_700_000_020_000, x: 1, y: 2, value: 3.5 },
    ]);
  });

  it("follows a folder for as long as batches are taken", async () => {
    const folder = scratchFolder({ "in/a": "one\n" });
    const seen = [];
    for await (const { items } of readLines(join(folder, "in"), { batch: "20ms" })) {
      seen.push(...items);
      if (items.includes("one")) writeFiles(folder, { "in/b": "two\n" });
      if (items.includes("two")) break;
    }
    expect(seen).toEqual(["one", "two"]);
  });

  it("joins two sources", async () => {
    const folder = scratchFolder({ sites: "1 Oslo\n2 Bergen\n", winds: "2 9.5\n" });
    const table = (name) => readLines(join(folder, name)).map((line) => line.split(" "));
    expect(await table("sites").join(table("winds")).collect()).toEqual([["2", ["Bergen", "9.5"]]]);
  });
});
