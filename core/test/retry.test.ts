import { expect, test, vi } from "vitest";
import { retry } from "../src/retry.js";

const pauses = vi.hoisted(() => []);
vi.mock("node:timers/promises", () => ({ setTimeout: async (ms) => pauses.push(ms) }));

const BACKOFF = { firstPauseMs: 100, longestPauseMs: 400 };
const failing = (count) => async () => (count-- > 0 ? Promise.reject(new Error("Away.")) : "done");

test("pauses double up to the longest, less up to a half", async () => {
  expect(await retry(failing(5), { ...BACKOFF, onFailure() {} })).toBe("done");
  const shares = pauses.splice(0).map((ms, at) => ms / [100, 200, 400, 400, 400][at]);
  expect(shares.filter((share) => share > 0.5 && share <= 1)).toHaveLength(5);
  expect(new Set(shares).size).toBeGreaterThan(1);
});

test("a policy gives up by throwing", async () => {
  const onFailure = (error) => {
    throw error;
  };
  await expect(retry(failing(1), { ...BACKOFF, onFailure })).rejects.toThrow("Away.");
});
