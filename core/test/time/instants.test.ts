import { expect, test } from "vitest";
import { parseInstant, parseTimeRange } from "../../src/time/instants.js";

test.each([
  ["2021-03-14", Date.UTC(2021, 2, 14)],
  ["2021-03-14 02:30", Date.UTC(2021, 2, 14, 2, 30)],
  ["2021-03-14T02:30:00.25+05:30", Date.UTC(2021, 2, 13, 21, 0, 0, 250)],
])("%s is read as UTC unless it has an offset", (text, ms) => {
  expect(parseInstant(text, "--from")).toBe(ms);
});

test.each(["2021-02-30", "03/04/2021", "2021-03-14T25:00", "soon"])("%s is refused", (text) => {
  expect(() => parseInstant(text, "--from")).toThrow(/--from is .* not a time/);
});

test("a range must run forwards", () => {
  expect(() => parseTimeRange({ from: 2, to: 1 })).toThrow("--from must be earlier than --to.");
});
