import { gzipSync } from "node:zlib";
import { silentLogger } from "@windrow/core/logger";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { PartitionReader } from "../../../src/sources/kafka/partition-reader.js";
import {
  ATTRIBUTE,
  HEADER,
  splitBatches,
} from "../../../src/sources/kafka/records/record-batch.js";
import { linesOf, rawFormat } from "./line-reader.js";

const CODEC = { gzip: 1, snappy: 2, lz4: 3, zstd: 4 };

/** The plain twin of the kernel's checksum. */
function crc32c(bytes) {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0x82f63b78 : 0);
  }
  return ~crc;
}

function varint(number) {
  const bytes = [];
  let rest = number < 0 ? -2 * number - 1 : 2 * number;
  for (; rest >= 128; rest = Math.floor(rest / 128)) bytes.push((rest % 128) + 128);
  return Buffer.of(...bytes, rest);
}

const sized = (bytes) => (bytes ? Buffer.concat([varint(bytes.length), bytes]) : varint(-1));

/** Record `i` has the offset `baseOffset + i`, and the timestamp `1000 - i`. */
function batchOf(
  values,
  { baseOffset = 0, attributes = 0, producerId = -1, pack = (b) => b } = {},
) {
  const records = values.map((value, index) => {
    const fields = [Buffer.of(0), varint(-index), varint(index), sized(Buffer.from("k\n"))];
    return sized(
      Buffer.concat([...fields, sized(value === null ? null : Buffer.from(value)), varint(0)]),
    );
  });
  const batch = Buffer.concat([Buffer.alloc(HEADER.records), pack(Buffer.concat(records))]);
  batch.writeBigInt64BE(BigInt(baseOffset), HEADER.baseOffset);
  batch.writeInt32BE(batch.length - 12, HEADER.length);
  batch.writeInt8(2, HEADER.magic);
  batch.writeInt16BE(attributes, HEADER.attributes);
  batch.writeInt32BE(values.length - 1, HEADER.lastOffsetDelta);
  batch.writeBigInt64BE(1000n, HEADER.baseTimestamp);
  batch.writeBigInt64BE(BigInt(producerId), HEADER.producerId);
  batch.writeInt32BE(values.length, HEADER.recordCount);
  batch.writeInt32BE(crc32c(batch.subarray(HEADER.attributes)), HEADER.checksum);
  return batch;
}

async function read(fetched, { offset = 0, aborted = [] } = {}) {
  const settings = { topic: "wind", usesRecordTime: true, allowDataLoss: false };
  const context = { format: rawFormat, logger: silentLogger };
  const reader = new PartitionReader(3, { offset }, settings, context);
  const batches = splitBatches(Buffer.concat(fetched), aborted);
  const lines = [];
  for await (const { records } of reader.read(batches, batches.at(-1).nextOffset)) {
    lines.push(...(records ? linesOf(records) : []));
    records?.release();
  }
  return lines;
}

const textsOf = async (...args) => (await read(...args)).map(({ text }) => text);

test("each line knows its message's offset and time, from any starting offset", async () => {
  const value = fc.option(fc.string({ unit: fc.constantFrom("a", ",", "\n", "é"), maxLength: 60 }));
  const batches = fc.array(fc.array(value, { minLength: 1 }), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(batches, fc.nat(5), async (valuesByBatch, skipped) => {
      const baseOf = (batch) => 2 ** 40 + 100 * batch;
      const offset = baseOf(0) + skipped;
      const expected = valuesByBatch.flatMap((values, batch) =>
        values.flatMap((value, index) => {
          const text = value?.replace(/\n$/, "");
          if (!text || baseOf(batch) + index < offset) return [];
          const origin = { topic: "wind", partition: 3, offset: baseOf(batch) + index };
          return text.split("\n").map((text, line, { length }) => ({
            text,
            ...origin,
            ...(length > 1 && { line: line + 1 }),
            stampMs: 1000 - index,
          }));
        }),
      );
      const fetched = valuesByBatch.map((values, batch) =>
        batchOf(values, { baseOffset: baseOf(batch) }),
      );
      const cutShort = batchOf(["never"]).subarray(0, (20 * skipped) % 70);
      expect(await read([...fetched, cutShort], { offset })).toEqual(expected);
    }),
  );
});

test.each([
  ['{\r\n "a": {"b": "}\\""}\n}\n', ['{   "a": {"b": "}\\""} }']],
  ['\n{"a":\n1}', [' {"a": 1}']],
  ['[{"a":1},\n{"a":[{},2]}]', [' {"a":1}', ' {"a":[{},2]} ']],
  ['{"a":1}\n{"a":2}', ['{"a":1}', '{"a":2}']],
  ['{"a":12iii\n{"a":2}', ['{"a":12iii', '{"a":2}']],
  ['{"a":"cut\n{"a":"}"}', ['{"a":"cut', '{"a":"}"}']],
  ["[1,2]", ["[1,2]"]],
  ['[{"a":1},{"a":', ['[{"a":1},{"a":']],
  ["[{}] 1", ["[{}] 1"]],
])("the JSON message %j is the lines %j", async (value, lines) => {
  expect(await textsOf([batchOf([value, "next"])])).toEqual([...lines, "next"]);
});

test("an aborted transaction hides only its own producer's batches, up to its marker", async () => {
  const { transactional, control } = ATTRIBUTE;
  const log = [
    [7, transactional, "aborted"],
    [8, transactional, "committed"],
    [-1, 0, "plain"],
    [8, transactional | control, "marker"],
    [7, transactional, "aborted"],
    [7, transactional | control, "marker"],
    [7, transactional, "tried again"],
  ].map(([producerId, attributes, value], baseOffset) =>
    batchOf([value], { baseOffset, attributes, producerId }),
  );
  const aborted = [{ producerId: 7n, firstOffset: 0 }];
  expect(await textsOf(log, { aborted })).toEqual(["committed", "plain", "tried again"]);
  expect(await textsOf(log.slice(4), { aborted, offset: 4 })).toEqual(["tried again"]);
});

test("the checksum of a long batch is right at any length, and covers all of it", async () => {
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 1500, max: 6000 }), fc.nat(), async (length, seed) => {
      const value = Buffer.from(Array.from({ length }, (_, at) => 48 + ((seed + at * at) % 41)));
      const batch = batchOf([value]);
      expect(await textsOf([batch])).toEqual([`${value}`]);
      batch[HEADER.records + (seed % length)] ^= 1;
      await expect(read([batch])).rejects.toThrow("checksum");
    }),
  );
});

describe("framings that Java's producer does not write", () => {
  const uint32 = (number) => Buffer.from(Uint32Array.of(number).buffer);

  test("snappy as one bare block", async () => {
    const pack = (bytes) => Buffer.of(bytes.length, (bytes.length - 1) << 2, ...bytes);
    expect(await textsOf([batchOf(["a"], { attributes: CODEC.snappy, pack })])).toEqual(["a"]);
  });

  test("LZ4 with a size, checksums, and a match that reaches into the block before", async () => {
    const pack = (bytes) => {
      const stored = bytes.subarray(0, -9);
      const matchOf8ThenLiteral = Buffer.of(0x04, 2, 0, 0x10, bytes.at(-1));
      const checksum = uint32(0);
      return Buffer.concat([
        ...[uint32(0x184d2204), Buffer.of(0x58, 0x40), Buffer.alloc(9)],
        ...[uint32(2 ** 31 + stored.length), stored, checksum],
        ...[uint32(matchOf8ThenLiteral.length), matchOf8ThenLiteral, checksum, uint32(0)],
      ]);
    };
    const batch = batchOf(["ababababab"], { attributes: CODEC.lz4, pack });
    expect(await textsOf([batch])).toEqual(["ababababab"]);
  });
});

describe("a bad batch stops the run with its place", () => {
  const UNREADABLE = /partition 3 of topic "wind", the batch at offset 0 cannot be read/;

  test("whichever bit under the checksum is flipped", async () => {
    const batch = batchOf(["0,1,1,5", "20,1,1,9"]);
    for (let at = HEADER.magic; at < batch.length; at++) {
      const damaged = Buffer.from(batch);
      damaged[at] ^= 1 << (at % 8);
      await expect(read([damaged])).rejects.toThrow(UNREADABLE);
    }
  });

  test.each([0, ...Object.values(CODEC), 5])("when codec %i is given noise", async (attributes) => {
    const frameStarts = [
      [],
      gzipSync("").subarray(0, 10),
      [],
      [4, 34, 77, 24, 96, 64, 0, 9, 0, 0, 0],
      [40, 181, 47, 253, 0, 88],
    ];
    await fc.assert(
      fc.asyncProperty(fc.uint8Array({ minLength: 20, maxLength: 60 }), async (noise) => {
        const pack = () => Buffer.of(...(frameStarts[attributes] ?? []), ...noise);
        await expect(read([batchOf(["a", "b"], { attributes, pack })])).rejects.toThrow(UNREADABLE);
      }),
      { numRuns: 30 },
    );
  });
});
