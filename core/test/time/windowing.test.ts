import { expect, test } from "vitest";
import { parseWindowing, startsHolding } from "../../src/time/windowing.js";

test.each([
  [-1, -120_000, 0],
  [0, -100_000, 20_000],
  [19_999, -100_000, 20_000],
  [120_000, 20_000, 140_000],
])("%d ms is in the windows that start from %d to before %d", (timeMs, fromMs, toMs) => {
  expect(startsHolding(parseWindowing(), timeMs)).toEqual({ fromMs, toMs });
});

test.each([
  ["0s", "1s", /--window must be longer than 0/],
  ["1d", "1ms", /86,400,000 panes, over the limit of 100,000/],
  ["1h", "1001ms", /choose a longer --slide that divides --window/],
])("a window of %s sliding by %s is refused", (window, slide, message) => {
  expect(() => parseWindowing(window, slide)).toThrow(message);
});
