import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { splitPart } from "@windrow/sinks/parts";
import { scratchFolder } from "@windrow/testdata/scratch";
import { expect, test } from "vitest";
import { readLines } from "../../src/inputs/read-lines.js";

async function linesOf(bytes, splitBytes = Infinity) {
  const location = join(scratchFolder({ file: bytes }), "file");
  const lines = [];
  for (const split of splitPart({ location, sizeBytes: bytes.length }, splitBytes)) {
    for await (const some of readLines(split)) lines.push(...some);
  }
  return lines;
}

const LINES = ["one", "", "café\t ", "", "last"];
const TEXT = LINES.join("\n");

test.each([
  ["UTF-8", Buffer.from(`${TEXT}\n`)],
  ["no last line break", Buffer.from(TEXT)],
  ["CRLF", Buffer.from(LINES.join("\r\n"))],
  ["CR", Buffer.from(LINES.join("\r"))],
  ["a byte order mark", Buffer.from(`\ufeff${TEXT}`)],
  ["UTF-16", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
  ["Latin-1", Buffer.from(TEXT, "latin1")],
  ["gzip", gzipSync(TEXT)],
])("reads each line once, however it is split: %s", async (_name, bytes) => {
  for (const splitBytes of [1, 2, 3, 7, Infinity]) {
    expect(await linesOf(bytes, splitBytes)).toEqual(LINES);
  }
});

test("reads a line that is longer than a chunk", async () => {
  const lines = await linesOf(Buffer.from(`a\n${"é".repeat(700_000)}\nb`));
  expect(lines.map((line) => line.length)).toEqual([1, 700_000, 1]);
});

test.each([
  [Buffer.from("PAR1\x15\x04"), "is Parquet, not text"],
  [Buffer.from("BZh91AY&SY"), "is compressed with bzip2"],
  [gzipSync(TEXT).subarray(0, 20), "is damaged"],
])("refuses file %#", async (bytes, message) => {
  await expect(linesOf(bytes)).rejects.toThrow(message);
});
