import { existsSync, mkdirSync, readdirSync, renameSync, watch } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { lakeStatus } from "@windrow/sinks/lake-status";
import { runWindrow, startWindrow } from "@windrow/testdata/command";
import { scratchFolder } from "@windrow/testdata/scratch";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { simulate } from "../src/simulate/simulate.js";
import { sql } from "../src/sql/sql.js";

const KILLS = 50;

async function simulatedSweeps(sweeps) {
  const root = scratchFolder();
  const [waiting, incoming] = [join(root, "waiting"), join(root, "incoming")];
  await simulate({ out: waiting, grid: "30x30", sweeps, bad: 0.01 });
  mkdirSync(incoming);
  const names = readdirSync(waiting).sort();
  const deliver = () => renameSync(join(waiting, names[0]), join(incoming, names.shift()));
  return { incoming, deliver, lake: join(root, "lake"), unbroken: join(root, "unbroken") };
}

/** As DuckDB sees the tables, so a repeated row or half a file would show. */
async function contentsOf(lake) {
  const digest = (table) =>
    sql(`select count(*) as n, sum(hash(t))::varchar as digest from ${table} t`, { lake });
  const { readings, rejected, late, watermarkMs } = await lakeStatus(lake);
  return [await digest("windows"), await digest("readings"), readings, rejected, late, watermarkMs];
}

async function committedSweeps(lake) {
  const { readings, rejected } = await lakeStatus(lake);
  return (readings + rejected) / 900;
}

/** Waits until `count` staged files have come or gone, or all `sweeps` are committed. */
async function afterSteps(lake, count, sweeps) {
  let seen = 0;
  const watcher = watch(join(lake, "_windrow/shard-00000/staged"));
  const reached = new Promise((resolve) => {
    watcher.on("change", (kind) => kind === "rename" && ++seen >= count && resolve());
  });
  const isOver = async () => seen >= count || (await committedSweeps(lake)) === sweeps;
  await Promise.race([reached, vi.waitUntil(isOver, { timeout: 60_000 })]);
  watcher.close();
}

test(`a stream that is killed ${KILLS} times ends with an unbroken run's rows`, async () => {
  const { incoming, deliver, lake, unbroken } = await simulatedSweeps(KILLS + 1);
  deliver();
  await runWindrow(["stream", incoming, "--out", lake, "--once"]);
  // Counting steps, not milliseconds, puts the kills inside commits on a machine of any speed.
  const moments = fc.sample(fc.noBias(fc.tuple(fc.nat(100), fc.nat(3))), KILLS);
  for (const [index, [percent, delayMs]] of moments.entries()) {
    deliver();
    const sweeps = index + 2;
    // Two records, the readings, the bad lines, and a window for each new sweep.
    const fileCount = 4 + sweeps - (await committedSweeps(lake));
    const moment = afterSteps(lake, (2 * fileCount * percent) / 100, sweeps);
    const { child, exited } = startWindrow(["stream", incoming, "--out", lake]);
    await Promise.race([moment, exited]);
    await sleep(delayMs);
    child.kill("SIGKILL");
    expect(await exited).toMatchObject({ status: null });
  }
  expect(await committedSweeps(lake)).toBeGreaterThan(KILLS / 2);
  await runWindrow(["stream", incoming, "--out", lake, "--once"]);
  await runWindrow(["stream", incoming, "--out", unbroken, "--once"]);
  expect(await contentsOf(lake)).toEqual(await contentsOf(unbroken));
}, 300_000);

test.each(["SIGINT", "SIGTERM"])(
  "%s commits and exits, and a second stream is refused",
  async (signal) => {
    const { incoming, deliver, lake } = await simulatedSweeps(1);
    deliver();
    const args = ["stream", incoming, "--out", lake, "--json"];
    const { child, exited } = startWindrow(args);
    await vi.waitUntil(() => existsSync(join(lake, "readings")), { timeout: 60_000 });
    const second = await runWindrow(args);
    expect(second).toMatchObject({ status: 1, stderr: expect.stringContaining("Another stream") });
    child.kill(signal);
    const { status, stdout } = await exited;
    expect(status).toBe(0);
    expect(JSON.parse(stdout).readings).toBe((await lakeStatus(lake)).readings);
  },
);
