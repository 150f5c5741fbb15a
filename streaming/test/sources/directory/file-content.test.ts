import * as fs from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { lineFormat } from "@windrow/formats/text";
import { scratchFolder, writeFiles } from "@windrow/testdata/scratch";
import { describe, expect, test } from "vitest";
import { follow, manualClock, numberedLines, readOnce, textOf } from "../follower.js";

describe("gzip", () => {
  const lines = numberedLines("a fairly long line, so that there are several chunks", 100_000);
  const packed = gzipSync(textOf(lines));

  test("is known by its bytes, not its name", async () => {
    const folder = scratchFolder({ "a.csv": gzipSync("a\nb"), "b.gz": "c\n" });
    expect(await readOnce(folder)).toEqual(["a", "b", "c"]);
  });

  test("is followed as it is written, and as members are added", async () => {
    const file = join(scratchFolder({ a: "" }), "a");
    manualClock();
    const reader = await follow(file);
    const cuts = [0, 1, 5, 200, 70_000, packed.length - 3, packed.length];
    for (const [index, cut] of cuts.entries()) {
      fs.appendFileSync(file, packed.subarray(cut, cuts[index + 1] ?? cut));
      await reader.scan();
    }
    fs.appendFileSync(file, gzipSync("last\n"));
    await reader.scan();
    expect(reader.lines.join() === [...lines, "last"].join()).toBe(true);
    expect([...reader.warnings, ...reader.rejected]).toEqual([]);
  });

  test("resumes in the middle", async () => {
    const folder = scratchFolder({ a: packed });
    const { scan, positions } = await follow(folder);
    const first = await scan(1);
    expect(first.length).toBeLessThan(lines.length);
    expect(first.concat(await readOnce(folder, positions)).join() === lines.join()).toBe(true);
  });

  test("that is cut short gives its whole lines, says so, and can be completed", async () => {
    const folder = scratchFolder({ a: packed.subarray(0, 5000) });
    const { scan, warnings, rejected, positions } = await follow(folder, { once: true });
    const first = await scan();
    expect(first).toEqual(lines.slice(0, first.length));
    expect(warnings).toEqual([expect.stringContaining("ends too soon")]);
    expect(rejected).toHaveLength(1);
    writeFiles(folder, { a: packed });
    expect(first.concat(await readOnce(folder, positions)).join() === lines.join()).toBe(true);
  });

  test("with a wrong checksum is reported", async () => {
    const damaged = Buffer.from(packed).fill(0, packed.length - 8, packed.length - 4);
    const { scan, warnings } = await follow(scratchFolder({ a: damaged }));
    await scan();
    expect(warnings).toEqual([expect.stringContaining("damaged")]);
  });
});

describe("Parquet", () => {
  const table = Buffer.from("PAR1\x15 pages and a footer PAR1", "latin1");
  const format = {
    ...lineFormat,
    async *table(_file, firstRow) {
      for (let row = firstRow; row < 3; row++) {
        const { payload } = lineFormat.framer({ name: "" }).take(Buffer.from(`row ${row}\n`), true);
        yield { payload, rowCount: 1 };
      }
    },
  };

  test("waits for its footer, resumes by row, and is known when renamed", async () => {
    const folder = scratchFolder({ a: table.subarray(0, 9) });
    manualClock();
    const { scan, positions, origins } = await follow(folder, { format });
    expect(await scan()).toEqual([]);
    writeFiles(folder, { a: table });
    expect(await scan(2)).toEqual(["row 0", "row 1"]);
    expect(origins[1]).toEqual({ file: join(folder, "a"), row: 2 });
    fs.renameSync(join(folder, "a"), join(folder, "b"));
    expect(await readOnce(folder, positions, { format })).toEqual(["row 2"]);
    expect(await readOnce(folder, positions, { format })).toEqual([]);
  });

  test("is refused with no footer, or by a format that reads only text", async () => {
    const cut = scratchFolder({ a: table.subarray(0, 9) });
    await expect(readOnce(cut, new Map(), { format })).rejects.toThrow(/no footer/);
    await expect(readOnce(scratchFolder({ a: table }))).rejects.toThrow(/only text/);
  });

  test("is not confused with a column named PAR1", async () => {
    expect(await readOnce(scratchFolder({ a: "PAR1,PAR2\n" }))).toEqual(["PAR1,PAR2"]);
  });
});
