import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { scratchFolder } from "@windrow/testdata/scratch";
import { expect, onTestFinished, test } from "vitest";
import { UsageError } from "../../src/errors.js";
import { ThreadPool, WorkerCrash } from "../../src/pool/thread-pool.js";

const TASKS = `
export const double = async (number) => 2 * number;
export const crash = () => process.exit(3);
export function refuse(message) {
  throw Object.assign(new Error(message), { name: "UsageError" });
}`;

function openPool(options) {
  const module = pathToFileURL(join(scratchFolder({ "tasks.mjs": TASKS }), "tasks.mjs"));
  const pool = new ThreadPool(module, options);
  onTestFinished(() => pool.close());
  return pool;
}

test("each task gets its own result", async () => {
  const pool = openPool({ size: 3, depth: 2 });
  const numbers = [...Array(50).keys()];
  const doubled = await Promise.all(numbers.map((number) => pool.run("double", number)));
  expect(doubled).toEqual(numbers.map((number) => 2 * number));
});

test("an error keeps its kind and message", async () => {
  const error = await openPool({ size: 1 })
    .run("refuse", "No.")
    .catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UsageError);
  expect(error.message).toBe("No.");
});

test("a crash fails its own task, and those behind it run on a new thread", async () => {
  const pool = openPool({ size: 1, depth: 2 });
  const [crashing, next] = [pool.run("crash"), pool.run("double", 4)];
  await expect(crashing).rejects.toThrow(WorkerCrash);
  expect(await next).toBe(8);
});
