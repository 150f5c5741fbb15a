import { expect, test } from "vitest";
import { inlinePool } from "../../src/pool/inline-pool.js";
import { sharedPool } from "../../src/pool/shared-pool.js";

const caller = inlinePool({ where: () => "caller", fail: () => Promise.reject(new Error("No.")) });

test("the caller takes the tasks that would overfill the threads", async () => {
  const answers = [];
  const threads = { size: 1, run: () => new Promise((resolve) => answers.push(resolve)) };
  const pool = sharedPool(threads, caller, 2);
  const results = [1, 2, 3, 4].map(() => pool.run("where"));
  await results[3];
  for (const answer of answers) answer("thread");
  expect(await Promise.all(results)).toEqual(["thread", "thread", "caller", "caller"]);
});

test("with no threads the caller does it all, and goes on after a failure", async () => {
  const pool = sharedPool({ size: 0 }, caller, 2);
  await expect(pool.run("fail")).rejects.toThrow("No.");
  expect(await pool.run("where")).toBe("caller");
});
