import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test } from "vitest";
import { forEachAtOnce, mapAhead } from "../../src/pool/map-ahead.js";

async function afterTurns(count) {
  for (let turn = 0; turn < count; turn++) await nextTurn();
  return count;
}

test("results keep their order, with a bounded number under way", async () => {
  const [results, begunAhead] = [[], []];
  let begun = 0;
  const work = (turns) => afterTurns(turns, begun++);
  for await (const result of mapAhead([5, 1, 4, 0, 3, 2], 2, work)) {
    await afterTurns(10);
    begunAhead.push(begun - results.push(result));
  }
  expect(results).toEqual([5, 1, 4, 0, 3, 2]);
  expect(Math.max(...begunAhead)).toBe(2);
});

test("a result does not wait for later items", async () => {
  async function* stalling() {
    yield 1;
    await new Promise(() => {});
  }
  expect(await mapAhead(stalling(), 4, afterTurns).next()).toEqual({ value: 1, done: false });
});

test("forEachAtOnce lets work that has begun end before it throws", async () => {
  const ended = [];
  const work = async (turns) => {
    ended.push(await afterTurns(turns));
    if (turns === 1) throw new Error("one");
  };
  await expect(forEachAtOnce([1, 5, 2], 2, work)).rejects.toThrow("one");
  expect(ended).toEqual([1, 5]);
});
