import { ByteWriter } from "@windrow/core/columns";
import fc from "fast-check";
import { expect, test } from "vitest";
import { takeValue, writeValue } from "../../src/encoding/values.js";

test("a value comes back as it went in", () => {
  const leaves = fc.oneof(
    fc.jsonValue(),
    fc.double(),
    fc.string({ unit: "binary", size: "large" }),
    fc.constant("\ud83d"),
    fc.float64Array(),
    fc.uint8Array(),
  );
  fc.assert(
    fc.property(fc.dictionary(fc.string(), fc.array(leaves)), (value) => {
      const out = new ByteWriter();
      writeValue(out, value);
      expect(takeValue(out.span())).toEqual(value);
    }),
  );
});
