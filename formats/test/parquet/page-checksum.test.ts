import { createHash } from "node:crypto";
import { crc32 } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { checksumOf } from "../../src/parquet/page-checksum.js";

test("is zlib's CRC-32, for any length and in any pieces", () => {
  const noise = createHash("shake128", { outputLength: 200_000 }).update("wind").digest();
  const piece = fc
    .tuple(fc.nat(100_000), fc.oneof(fc.nat(20), fc.nat(10_000), fc.nat(100_000)))
    .map(([start, length]) => noise.subarray(start, start + length));
  const property = fc.property(fc.array(piece, { maxLength: 3 }), (pieces) => {
    expect(checksumOf(pieces)).toBe(crc32(Buffer.concat(pieces)) | 0);
  });
  fc.assert(property, { numRuns: 500 });
});
