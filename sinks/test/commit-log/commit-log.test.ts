import { existsSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "@windrow/testdata/scratch";
import fc from "fast-check";
import { expect, test } from "vitest";
import { CommitLog, Fenced } from "../../src/commit-log/commit-log.js";
import { openStore } from "../../src/stores/open-store.js";

function newLog() {
  const root = scratchFolder();
  const commits = join(root, "log/commits");
  return {
    root,
    claim: () => CommitLog.claim(openStore(root), "log"),
    recordSizes: () => readdirSync(commits).map((name) => statSync(join(commits, name)).size),
  };
}

const entries = (count, value) =>
  new Map(Array.from({ length: count }, (_, n) => [`f${n}`, value]));

test("the next writer finds the state that the changes add up to", async () => {
  const change = fc.tuple(fc.constantFrom("a", "b", "f1", "__proto__"), fc.option(fc.nat()));
  const check = fc.asyncProperty(fc.array(fc.array(change)), async (commits) => {
    const { claim } = newLog();
    const log = await claim();
    const expected = entries(500, "x".repeat(40));
    await log.commit({ summary: 0, changes: expected });
    for (const changes of commits) {
      await log.commit({ summary: changes.length, changes: new Map(changes) });
      for (const [key, value] of changes)
        value === null ? expected.delete(key) : expected.set(key, value);
    }
    const next = await claim();
    expect(next.state).toEqual(expected);
    expect(next.summary).toBe(commits.at(-1)?.length ?? 0);
  });
  await fc.assert(check, { numRuns: 15 });
});

test("a staged file appears only with its commit", async () => {
  const { root, claim } = newLog();
  const log = await claim();
  const kept = await log.stage("out/kept", [Buffer.from("yes")]);
  await log.stage("out/dropped", [Buffer.from("no")]);
  expect(existsSync(join(root, "out"))).toBe(false);
  await log.commit({ summary: null, files: [kept] });
  await claim();
  expect(readdirSync(join(root, "out"))).toEqual(["kept"]);
  expect(readFileSync(join(root, "out/kept"), "utf8")).toBe("yes");
  expect(readdirSync(join(root, "log/staged"))).toEqual([]);
});

test.each([0, 30])("a stale writer is fenced after %d commits by its successor", async (count) => {
  const { root, claim } = newLog();
  const [older, old] = [await claim(), await claim()];
  const current = await claim();
  for (let n = 0; n < count; n++) await current.commit({ summary: "current" });
  for (const stale of [older, old]) {
    const files = [await stale.stage("out/stale", [Buffer.from("no")])];
    await expect(stale.commit({ summary: "stale", files })).rejects.toThrow(Fenced);
  }
  await current.commit({ summary: "current" });
  expect((await claim()).summary).toBe("current");
  expect(existsSync(join(root, "out"))).toBe(false);
});

test("of writers that claim at once, one can commit", async () => {
  const { claim } = newLog();
  const logs = await Promise.all([claim(), claim(), claim()]);
  const outcomes = await Promise.allSettled(logs.map((log) => log.commit({ summary: 1 })));
  expect(outcomes.filter(({ status }) => status === "fulfilled")).toHaveLength(1);
});

test("a small change to a large state is a small record, and the log shrinks with it", async () => {
  const { claim, recordSizes } = newLog();
  const log = await claim();
  await log.commit({ summary: null, changes: entries(100_000, 1) });
  await log.commit({ summary: null, changes: entries(1, 2) });
  expect(recordSizes().at(-1)).toBeLessThan(400);
  await log.commit({ summary: null, changes: entries(100_000, null) });
  for (let n = 0; n < 10; n++) await log.commit({ summary: null, changes: entries(1, n) });
  expect(recordSizes()).toHaveLength(5);
  expect(Math.max(...recordSizes())).toBeLessThan(400);
});

test.skipIf(!existsSync("/dev/full"))("a full disk is named as the cause", async () => {
  const root = scratchFolder();
  symlinkSync("/dev/full", join(root, "part"));
  const writing = openStore(root).write("part", [Buffer.from("bytes")]);
  await expect(writing).rejects.toThrow(/part: the disk is full; free some space/);
});
