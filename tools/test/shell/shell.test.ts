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

  it("goes on after an error, and fails in the end", async () => {
    const stdin = 'await readLines("nowhere").collect()\n1 + 1\n';
    const { status, stdout } = await runWindrow(["shell"], { stdin, cwd: scratchFolder() });
    expect(stdout).toMatch(/nowhere.*\n2\n$/);
    expect(status).toBe(1);
  });
});
