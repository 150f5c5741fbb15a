import { expect, test } from "vitest";
import { parsePairLine } from "../../../src/encoding/lines.js";
import { Job } from "../../../src/index.js";
import { LineCursor, NO_PAIR } from "../../../src/runners/hadoop/standard-streams.js";
import { LineSink } from "../../../src/tasks/line-sink.js";
import { reducing, Task } from "../../../src/tasks/task.js";

const BUFFER_BYTES = 100_000;
const PAIRS = Array.from({ length: 30_000 }, (_, i) => [["a", "a\tb", 1, 10][i % 4], (i % 7) - 3]);

class Collect extends Job {
  *reducer(key, values) {
    yield [key, [...values]];
  }
}

/** The lines that a stage writes, each with its line feed. */
async function linesOf(Class, stage, feed) {
  let text = "";
  const lines = new LineSink("pairs", (bytes) => {
    text += Buffer.from(bytes);
  });
  const task = new Task({ Class, options: {} }, stage);
  await task.run(feed, task.stage.shuffles ? task.shuffleInto(lines, BUFFER_BYTES) : lines);
  return text.match(/.*\n/g);
}

/** Sorts the map task's lines by all but their last field, as Hadoop does, and reduces them. */
async function throughLines(Class) {
  const mapped = await linesOf(Class, 0, async (_caller, _stage, emit) => {
    for (const [key, value] of PAIRS) emit(key, value);
  });
  const keyOf = (line) => line.slice(0, line.lastIndexOf("\t"));
  mapped.sort((a, b) => (keyOf(a) > keyOf(b)) - (keyOf(a) < keyOf(b)));
  const input = Buffer.from(NO_PAIR + mapped.join(""));
  let position = 0;
  // A pipe cuts lines anywhere.
  const cursor = new LineCursor((into) => {
    const byteCount = input.copy(into, 0, position, position + 999);
    position += byteCount;
    return byteCount;
  });
  const reduced = await linesOf(Class, 1, reducing(cursor));
  return { mapped, pairs: reduced.map((line) => parsePairLine(line)) };
}

function grouped(arrange) {
  return ["a", "a\tb", 1, 10].map((key) => [
    key,
    arrange(PAIRS.filter((pair) => pair[0] === key).map(([, value]) => value)),
  ]);
}

test("a line carries a key and many of its values, and a key spans many lines", async () => {
  const { mapped, pairs } = await throughLines(Collect);
  for (const line of mapped) expect(line).toMatch(/^[ -~]+\t[\w+/=]+\n$/);
  expect(mapped.length).toBeLessThan(PAIRS.length / 100);
  expect(pairs).toEqual(grouped((values) => values));
});

test("sorted values have their order as a second field, and all that tie arrive", async () => {
  class Sorted extends Collect {
    sortValues = true;
  }
  const { mapped, pairs } = await throughLines(Sorted);
  for (const line of mapped) expect(line).toMatch(/^[ -~]+\t\w+\t[\w+/=]+\n$/);
  expect(pairs).toEqual(grouped((values) => values.sort((a, b) => a - b)));
});
