import { join } from "node:path";
import { ByteWriter } from "@windrow/core/columns";
import { scratchFolder } from "@windrow/testdata/scratch";
import fc from "fast-check";
import { expect, test } from "vitest";
import { jsonText, writeKey } from "../../src/encoding/json-text.js";
import { Groups } from "../../src/shuffle/groups.js";
import { PairBuffer } from "../../src/shuffle/pair-buffer.js";
import { copyPairs } from "../../src/shuffle/pairs.js";
import { partition, readPartition } from "../../src/shuffle/partitions.js";
import { RunWriter } from "../../src/shuffle/runs.js";
import { ScratchFile } from "../../src/shuffle/scratch-file.js";

/** Spills each array of pairs as a run, and reads them back through `count` partitions. */
function shuffle(runs, count) {
  const folder = scratchFolder();
  const writer = new RunWriter(new ScratchFile(join(folder, "runs")));
  const buffer = new PairBuffer();
  for (const pairs of runs) {
    for (const [key, value] of pairs) {
      const encoded = new ByteWriter();
      writeKey(encoded, key);
      buffer.add(encoded.span(), value);
    }
    copyPairs(buffer.sorted(), writer);
    writer.endRun();
    buffer.clear();
  }
  return partition(writer.runs, count).map((share, index) => {
    const scratch = new ScratchFile(join(folder, `merged-${index}`));
    const groups = new Groups(readPartition(share, scratch, () => {}));
    const found = [];
    while (groups.advance()) found.push([groups.key(), [...groups.values()]]);
    return found;
  });
}

function naiveShuffle(runs) {
  const groups = new Map();
  for (const [key, value] of runs.flat()) {
    if (!groups.has(jsonText(key))) groups.set(jsonText(key), [key, []]);
    groups.get(jsonText(key))[1].push(value);
  }
  return [...groups.keys()].sort().map((text) => groups.get(text));
}

test("groups by key, in byte order, with values in the order they were written", () => {
  const key = fc.oneof(fc.nat(120), fc.string({ unit: "binary", maxLength: 2 }));
  const run = fc.array(fc.tuple(key, fc.nat()), { size: "large" });
  fc.assert(
    fc.property(fc.array(run), fc.integer({ min: 1, max: 5 }), (runs, count) => {
      expect(shuffle(runs, count).flat()).toEqual(naiveShuffle(runs));
    }),
    { numRuns: 20 },
  );
});

test("shares out runs of many blocks evenly, and keeps a key that spans blocks whole", () => {
  const pairs = (count, keyOf) =>
    Array.from({ length: count }, (_, index) => [keyOf(index), `${index}`.padEnd(200)]);
  const runs = [
    pairs(9000, (i) => [i % 3001, 7]),
    pairs(2000, () => [1500, 7]),
    pairs(5000, (i) => [i, 7]),
  ];
  const shares = shuffle(runs, 3);
  expect(shares.flat()).toEqual(naiveShuffle(runs));
  const sizes = shares.map((share) => share.flatMap(([, values]) => values).length);
  expect(sizes).toHaveLength(3);
  expect(Math.max(...sizes)).toBeLessThan(7000);
});

test("merges more runs than it may hold at once", () => {
  const runs = Array.from({ length: 300 }, (_, run) => [[run % 7, run]]);
  expect(shuffle(runs, 1).flat()).toEqual(naiveShuffle(runs));
});

test("keeps in order a key's values that fill many stretches in each of several spills", () => {
  const valueAt = (index) => [index, `${index}`, "é".repeat(index % 500 ? 1 : 3000)][index % 3];
  const runs = [0, 1, 2].map((run) =>
    Array.from({ length: 6000 }, (_, i) => [i % 100 ? 10 : i % 7, valueAt(6000 * run + i)]),
  );
  for (const count of [1, 3]) expect(shuffle(runs, count).flat()).toEqual(naiveShuffle(runs));
});
