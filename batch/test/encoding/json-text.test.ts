import { ByteWriter } from "@windrow/core/columns";
import fc from "fast-check";
import { expect, test } from "vitest";
import { jsonText, parseJson, writeKey } from "../../src/encoding/json-text.js";

test.each([
  [[366, 219], "[366, 219]"],
  [{ b: [1.5, null], a: true }, '{"b": [1.5, null], "a": true}'],
  [100, "100"],
  [-0, "0"],
  [-3, "-3"],
  [0.0001, "0.0001"],
  [0.00001234, "1.234e-05"],
  [1e-100, "1e-100"],
  [2 ** 53, "9007199254740992"],
  [1e16, "1e+16"],
  [-2.2250738585072014e-308, "-2.2250738585072014e-308"],
  [[Number.NaN, -Infinity], "[NaN, -Infinity]"],
  ['é😀\x7f\t"\\/', '"\\u00e9\\ud83d\\ude00\\u007f\\t\\"\\\\/"'],
  [new Date(0), '"1970-01-01T00:00:00.000Z"'],
])("writes %j as Python does", (value, text) => {
  expect(jsonText(value)).toBe(text);
});

test("reads back what it writes, which is printable ASCII", () => {
  const doubles = fc.double().map((value) => value + 0);
  fc.assert(
    fc.property(fc.array(fc.oneof(doubles, fc.string({ unit: "binary" }))), (value) => {
      expect(jsonText(value)).toMatch(/^[ -~]+$/);
      expect(parseJson(jsonText(value))).toEqual(value);
    }),
  );
});

test.each([
  [undefined, "undefined was yielded"],
  [[1, undefined], "undefined was yielded"],
  [new Map(), "a Map was yielded"],
  [1n, "a BigInt was yielded"],
  [[Number.NaN], "a key cannot hold NaN"],
])("refuses the key %s", (key, message) => {
  expect(() => writeKey(new ByteWriter(), key)).toThrow(message);
});
