import { expect, test } from "vitest";
import { ProgressLine } from "../src/cli/progress-line.js";

/** What is written as a task of 100 MB advances by 2 MB a second. */
function shown(isTTY, isQuiet = false) {
  const written = [];
  let seconds = 0;
  const line = new ProgressLine(
    isQuiet,
    { isTTY, write: (text) => written.push(text) },
    () => 1000 * seconds,
  );
  for (; seconds <= 50; seconds += 5)
    line.progress({ task: "Reading", done: 2e6 * seconds, total: 1e8, unit: "byte" });
  return written;
}

test("a terminal gets a bar with the share, the rate and the time left, which is then erased", () => {
  const written = shown(true);
  expect(written[0]).toBe("\r\x1b[KReading ██░░░░░░░░░░░░░░░░░░ 10%, 2.0 MB/s, 45 s left");
  expect(written.at(-1)).toBe("\r\x1b[K");
});

test("a log gets a line now and then", () => {
  expect(shown(false)).toEqual([
    "Reading: 20%, 2.0 MB/s, 40 s left.\n",
    "Reading: 80%, 2.0 MB/s, 10 s left.\n",
  ]);
  expect(shown(false, true)).toEqual([]);
});
