import { expect, test } from "vitest";
import { MAX_RECORD_BYTES } from "../../src/text/framing.js";
import { lineFormat, linesOf } from "../../src/text/line-format.js";
import { type Delivery, everyByte, framesOf } from "../readings/read.js";

const TEXT = 'größe "1\r\n\rdeux\n\nthree';
const LINES = ['größe "1', "", "deux", "", "three"];

function numberedLines(input: string | Uint8Array, delivery?: Delivery) {
  return [...framesOf(lineFormat, input, delivery)].flatMap(({ payload, firstLine }) =>
    linesOf(payload).map((line, index) => [firstLine + index, line]),
  );
}

test.each([
  ["UTF-8", Buffer.from(TEXT)],
  ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`)],
  ["Latin-1", Buffer.from(TEXT, "latin1")],
  ["UTF-16", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
])("numbers the lines of %s, wherever it is cut", (_name, bytes) => {
  const all = everyByte(bytes);
  for (const cuts of [all, ...all.map((cut) => [cut])]) {
    expect(numberedLines(bytes, { cuts })).toEqual(LINES.map((line, index) => [index + 1, line]));
  }
});

test("counts the lines of a long text", () => {
  const input = "\n".repeat(10_000) + "ab\r".repeat(5000) + "c\r\n".repeat(5000);
  expect(numberedLines(`${input}end`, { cuts: [input.length] }).at(-1)).toEqual([20_001, "end"]);
});

test("ends a message only at a line feed", () => {
  expect(numberedLines("a\rb\r\nc\n", { isMessages: true })).toEqual([
    [1, "a\rb"],
    [2, "c"],
  ]);
});

test("refuses a line that is too long", () => {
  const input = Buffer.alloc(MAX_RECORD_BYTES, "a");
  expect(() => numberedLines(input, { isLive: true })).toThrow("line 1 of in.csv is longer");
});
