import { expect, test } from "vitest";
import { formatDuration, parseDuration } from "../../src/time/duration.js";

test.each([
  ["500ms", 500, "500ms"],
  ["1.1s", 1100, "1100ms"],
  ["120s", 120_000, "2m"],
  ["1h 30m", 5_400_000, "90m"],
  ["1w", 604_800_000, "7d"],
  ["0", 0, "0s"],
])("%s is %d ms", (text, ms, formatted) => {
  expect(parseDuration(text, "--window")).toBe(ms);
  expect(formatDuration(ms)).toBe(formatted);
});

test.each(["", "20", "-5s", "2M", "0.5ms", "2m later", -1, Number.NaN, undefined, null, {}])(
  "%j is refused",
  (text) => {
    expect(() => parseDuration(text, "--window")).toThrow(/--window is .* not a duration/);
  },
);
