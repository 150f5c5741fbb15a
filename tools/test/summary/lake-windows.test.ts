import { openStore } from "@windrow/sinks/stores";
import { expect, test } from "vitest";
import { listWindows, nearestWithin } from "../../src/summary/lake-windows.js";
import { FIRST_MS, gridRows, makeLake, SLIDE_MS } from "../test-lake.js";

const DAY = 4320;
const NUMBERS = [0, 1, DAY, 5 * DAY, 5 * DAY + 1, 9 * DAY];

test.each([
  [Infinity, 10, NUMBERS, false],
  [Infinity, 6, NUMBERS, false],
  [Infinity, 2, [5 * DAY + 1, 9 * DAY], true],
  [5 * DAY + 1, 3, [1, DAY, 5 * DAY], true],
  [0, 3, [], false],
])("before window %d, the last %d", async (before, limit, numbers, hasEarlier) => {
  const rows = gridRows(1, 1, () => 1);
  const lake = await makeLake(Object.fromEntries(NUMBERS.map((number) => [number, rows])));
  const list = await listWindows(openStore(lake), FIRST_MS + before * SLIDE_MS, limit);
  expect(list.windows.map(({ startMs }) => (startMs - FIRST_MS) / SLIDE_MS)).toEqual(numbers);
  expect(list.hasEarlier).toBe(hasEarlier);
});

test("a budget of bytes keeps the nearest windows, and always one", () => {
  const windows = [0, 1, 2, 3, 4].map((startMs) => ({ startMs, sizeBytes: 10 }));
  const within = (bytes) => nearestWithin(windows, 3, bytes).map(({ startMs }) => startMs);
  expect([within(35), within(1)]).toEqual([[2, 3, 4], [3]]);
});
