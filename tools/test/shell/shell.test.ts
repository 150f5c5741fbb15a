import { runWindrow } from "@windrow/testdata/command";
import { scratchFolder } from "@windrow/testdata/scratch";
import { describe, expect, it } from "vitest";

describe("windrow shell", () => {
  it("waits for each line, and keeps its variables", async () => {
    const stdin = `const words = await readLines("a.txt").flatMap((line) => line.split(" ")).collect()
      await fromItems(words).countByValue().top(
        1, ([, count]) => count).collect()
      [typeof sql, typeof runJob, typeof windrow.stream].join()`;
    const cwd = scratchFolder({ "a.txt": "to be or\nto go\n" });
    expect(await runWindrow(["shell"], { stdin, cwd })).toEqual({
      status: 0,
      stdout: "[ [ 'to', 2 ] ]\n'function,function,function'\n",
      stderr: "",
    });
  });

  it.each([
    ["await fromItems([1, 2])\n  // Twice.\n  .map((n) => 2 * n)\n  .collect()\n", "[ 2, 4 ]\n"],
    ["if (false) {\r\n}\r\nelse {\r\n  7\r\n}", "7\n"],
    ["fromItems([1])", "[a stream: await its .collect() or .take(10) to see items]\n"],
    ["1\n.exit\n2\n", "1\n"],
  ])("evaluates %j", async (stdin, stdout) => {
    expect(await runWindrow(["shell"], { stdin })).toEqual({ status: 0, stdout, stderr: "" });
  });

  it.each([
    ['await readLines("nowhere").collect()\n1 + 1\n', /^error: .*nowhere.*\n$/],
    ["gust()\n1 + 1\n", /^ReferenceError: gust is not defined\n$/],
    ['throw "calm"\n1 + 1\n', /calm/],
    ["1 + 1\nconst a = (\n", /middle of a statement/],
  ])("runs the rest of %j, and fails in the end", async (stdin, message) => {
    expect(await runWindrow(["shell"], { stdin, cwd: scratchFolder() })).toEqual({
      status: 1,
      stdout: "2\n",
      stderr: expect.stringMatching(message),
    });
  });
});
