import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { ALL_TIME } from "@windrow/core/time";
import { scratchFolder } from "@windrow/testdata/scratch";
import { expect, test } from "vitest";
import { Job, runJob } from "../../src/index.js";
import { collectPairs } from "../../src/outputs/read-output.js";
import { inlineExecutor } from "../../src/runners/local/executors.js";
import { LocalRunner } from "../../src/runners/local/local-runner.js";
import { printed } from "../printed.js";

const TOP_WORDS = fileURLToPath(new URL("../fixtures/top-words.ts", import.meta.url));

/** Large enough to be split among tasks. */
const LINES = Array.from(
  { length: 3000 },
  (_, line) => `the a${line % 7} b${line % 11} ${"c".repeat(50)}`,
);

test("a two-step job gives the same output and counters inline and on threads", async () => {
  const folder = scratchFolder({ words: "the cat and a cow\n", more: "all the cats and a cat é" });
  for (const options of [{ runner: "inline" }, { workers: 3 }]) {
    expect(await runJob(TOP_WORDS, folder, { ...options, options: { top: 1 } })).toEqual({
      pairs: [
        ["é", [[1, "é"]]],
        ["a", [[2, "a"]]],
        ["c", [[2, "cat"]]],
      ],
      counters: { "input, read": { lines: 2 } },
    });
  }
});

test("an exception names the job's line, the file and the record, in any split", async () => {
  const folder = scratchFolder({ words: [...LINES, "boom"].join("\n") });
  const job = join(
    scratchFolder({
      "job.ts": `import { Job } from "windrow/batch";
        export class Fussy extends Job {
          *mapper(_: null, line: string) {
            if (line === "boom") throw new Error("It blew up");
          }
        }`,
    }),
    "job.ts",
  );
  await expect(runJob(job, folder, { workers: 2 })).rejects.toThrow(
    `The mapper failed at ${job}:4 on line 3,001 of ${folder}/words, "boom": It blew up.`,
  );
});

test("a task whose thread crashes is tried again, and counted once", async () => {
  const folder = scratchFolder({
    words: "a\nb\n",
    "job.js": `import { existsSync, writeFileSync } from "node:fs";
      import { Job } from "windrow/batch";
      export default class extends Job {
        isHopeless = this.option("hopeless", false);
        *mapper(_, line) {
          this.incrementCounter("lines", "read");
          yield [line, 1];
          if (existsSync(this.inputFile + ".crashed") && !this.isHopeless) return;
          writeFileSync(this.inputFile + ".crashed", "");
          process.exit(3);
        }
      }`,
  });
  const run = (options) => runJob(join(folder, "job.js"), join(folder, "words"), { options });
  expect(await run({})).toEqual({
    pairs: [
      ["a", 1],
      ["b", 1],
    ],
    counters: { lines: { read: 2 } },
  });
  await expect(run({ hopeless: true })).rejects.toThrow("status 3. Its task was tried 3 times");
});

test("sorted values stay sorted and together through several spills and reducers", async () => {
  class Sorted extends Job {
    sortValues = true;
    *mapperFinal() {
      for (let i = 0; i < 30_000; i++) yield [i % 3, ((i * 7919) % 30_000) - 4000];
    }
    *reducer(key, values) {
      const all = [...values];
      yield [key, [all.length, all.every((value, i) => i === 0 || all[i - 1] < value)]];
    }
  }
  const runner = new LocalRunner(
    [inlineExecutor(), inlineExecutor()],
    scratchFolder(),
    undefined,
    600_000,
  );
  const input = { format: "text", splits: [], range: ALL_TIME };
  const { parts } = await runner.run({ Class: Sorted, options: {} }, input, "encoded");
  expect(parts).toHaveLength(2);
  expect(await collectPairs(parts)).toEqual([0, 1, 2].map((key) => [key, [10_000, true]]));
});

test.each([
  ["json", "json", '{"a": [1]}\n\n7\n', '{"a": [1]}\n7\n'],
  ["pairs", "pairs", '[1, 2]\t{"a": NaN}\n', '[1, 2]\t{"a": NaN}\n'],
  ["pairs", "text", '"é"\t1.5\nnull\t"a\\tb"\n', "é\t1.5\na\tb\n"],
  ["records", "json", '{"time": "1970-01-01T00:00:01Z"}\n', '{"time": 1000}\n'],
])("reads %s and writes %s", async (input, output, text, expected) => {
  class Copy extends Job {
    input = input;
    output = output;
    mapper = (key, value) => [[key, value]];
  }
  expect(await printed(Copy, scratchFolder({ text }))).toBe(expected);
});

test("names a line that does not parse", async () => {
  class Skip extends Job {
    input = "json";
    mapper = () => [];
  }
  await expect(runJob(Skip, scratchFolder({ rows: "1\n\n{oops\n" }))).rejects.toThrow(
    /line 3 of .*rows, "\{oops", is not JSON/,
  );
});
