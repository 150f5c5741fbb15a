import { ByteSpan } from "@windrow/core/columns";
import { expect, test } from "vitest";
import { Groups } from "../../src/shuffle/groups.js";
import { PairBuffer } from "../../src/shuffle/pair-buffer.js";

/** Adds each key in turn, `times` over, and gives what the buffer then hands on. */
function spill(buffer, keys, times) {
  for (let value = 0; value < times; value++) {
    for (const key of keys) buffer.add(new ByteSpan(Buffer.from(`${key}`)), value);
  }
  const found = [];
  for (const groups = new Groups(buffer.sorted()); groups.advance(); ) {
    found.push([groups.key(), [...groups.values()]]);
  }
  buffer.clear();
  return found;
}

test("keys that are kept between spills neither hide new ones nor come back empty", () => {
  const buffer = new PairBuffer();
  const emptyBytes = buffer.sizeBytes;
  for (const { keys, times, areKept } of [
    { keys: [4, 2, 6], times: 20, areKept: true },
    { keys: [6, 2], times: 20, areKept: true },
    { keys: [4, 2, 5, 1, 40], times: 20, areKept: true },
    { keys: [3, 2], times: 1, areKept: false },
    // As many keys as were last sorted, but others.
    { keys: [9, 8, 7, 6, 5, 4, 3], times: 20, areKept: true },
  ]) {
    const values = [...Array(times).keys()];
    expect(spill(buffer, keys, times)).toEqual(keys.toSorted().map((key) => [key, values]));
    expect(buffer.sizeBytes > emptyBytes).toBe(areKept);
  }
});

test("a key whose stretches are left unread does not run into the next", () => {
  const buffer = new PairBuffer();
  for (let value = 1; value <= 9000; value++) {
    buffer.add(new ByteSpan(Buffer.from(value % 2 ? "1" : "10")), value);
  }
  const firsts = [];
  for (const groups = new Groups(buffer.sorted()); groups.advance(); ) {
    const [first] = groups.values();
    firsts.push([groups.key(), first]);
  }
  expect(firsts).toEqual([
    [1, 1],
    [10, 2],
  ]);
});
