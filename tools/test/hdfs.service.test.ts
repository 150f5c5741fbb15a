import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { findParts, openStore, readRecords } from "@windrow/sinks";
import { lakeStatus } from "@windrow/sinks/lake-status";
import { outputOf, startWindrow } from "@windrow/testdata/command";
import { HadoopCluster } from "@windrow/testdata/hadoop/cluster";
import { scratchFolder } from "@windrow/testdata/scratch";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { simulate } from "../src/simulate/simulate.js";

const SWEEP_READINGS = 12 * 12;

let cluster: HadoopCluster;

beforeAll(async () => {
  cluster = await HadoopCluster.start();
});
afterAll(() => cluster?.stop());

const run = (...args) => outputOf(args);

async function rowsOf(lake, table) {
  const rows = [];
  for (const part of await findParts([`${lake}/${table}`])) {
    for await (const row of readRecords(part)) rows.push(JSON.stringify(row));
  }
  return rows.sort();
}

test("a lake on HDFS is packed, compacted and corrected as a local one is", async () => {
  const sweeps = scratchFolder();
  const lakes = [cluster.webHdfsUrl("/packed"), scratchFolder()];
  const add = (start, count) => simulate({ out: sweeps, grid: "2x2", start, sweeps: count });
  for (const [start, count] of [
    ["2017-05-08T23:00:00Z", 170],
    ["2017-05-08T23:56:40Z", 30],
  ]) {
    await add(start, count);
    for (const lake of lakes) await run("stream", sweeps, "--out", lake, "--once");
  }
  for (const lake of lakes) {
    await run(
      "batch",
      "recompute",
      lake,
      "--from",
      "2017-05-08T23:10:00Z",
      "--to",
      "2017-05-08T23:11:00Z",
    );
    await run("compact", lake);
    expect(await openStore(lake).list("windows/date=2017-05-08")).toHaveLength(1);
  }
  for (const table of ["readings", "windows"])
    expect(await rowsOf(lakes[0], table)).toEqual(await rowsOf(lakes[1], table));
});

test("a stream from HDFS to HDFS is exact across kills, and every command reads its lake", async () => {
  const folder = scratchFolder();
  const [sweeps, localLake] = [join(folder, "sweeps"), join(folder, "lake")];
  await simulate({ out: sweeps, grid: "12x12", sweeps: 9 });
  const waiting = readdirSync(sweeps).sort();
  const incoming = openStore(cluster.webHdfsUrl("/incoming"));
  const lake = cluster.webHdfsUrl("/lake");
  let deliveredReadings = 0;

  /** As `hadoop fs -put` does it. */
  async function deliver() {
    const name = waiting.shift();
    await incoming.write(`${name}._COPYING_`, [readFileSync(join(sweeps, name))]);
    await incoming.move(`${name}._COPYING_`, name, { replace: false });
    deliveredReadings += SWEEP_READINGS;
  }
  const isCommitted = async () => (await lakeStatus(lake)).readings === deliveredReadings;
  const isStaging = async () =>
    (await openStore(lake).list("_windrow/shard-00000/staged")).length > 0;
  const until = (condition) => vi.waitUntil(condition, { timeout: 120_000, interval: 10 });

  await deliver();
  await run("stream", incoming.location, "--out", lake, "--once");
  for (const momentToKill of [isStaging, isCommitted, isStaging]) {
    const { child, exited } = startWindrow(["stream", incoming.location, "--out", lake]);
    await deliver();
    await until(isCommitted);
    await deliver();
    await until(async () => (await momentToKill()) || isCommitted());
    child.kill("SIGKILL");
    await exited;
  }
  while (waiting.length > 0) await deliver();
  await run("stream", incoming.location, "--out", lake, "--once");
  await run("stream", sweeps, "--out", localLake, "--once");

  expect(await rowsOf(lake, "readings")).toHaveLength(9 * SWEEP_READINGS);
  for (const table of ["readings", "windows"]) {
    expect(await rowsOf(lake, table)).toEqual(await rowsOf(localLake, table));
  }
  const resultsOf = async (input) => {
    await run("heatmap", input, "--bare", "-o", join(folder, "map.png"));
    const maxima = await run("batch", "combine", input, "--using", "max");
    return [maxima, readFileSync(join(folder, "map.png"))];
  };
  expect(await resultsOf(lake)).toEqual(await resultsOf(localLake));
});
