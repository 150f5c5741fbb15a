import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { kmeans, recompute, runJob } from "@windrow/batch";
import { openStore } from "@windrow/sinks/stores";
import { runWindrow } from "@windrow/testdata/command";
import { HadoopCluster } from "@windrow/testdata/hadoop/cluster";
import { naiveWindows } from "@windrow/testdata/oracle";
import { scratchFolder } from "@windrow/testdata/scratch";
import { afterAll, beforeAll, expect, test } from "vitest";
import { streamReadings, windowRows } from "../streamed-lake.js";

const TOP_WORDS = fileURLToPath(
  new URL("../../../batch/test/fixtures/top-words.ts", import.meta.url),
);
const READINGS = Array.from({ length: 120 }, (_, index) => ({
  time: 2000 * index,
  x: index % 3,
  y: index % 4,
  value: (index * index) % 17,
}));

let cluster: HadoopCluster;

beforeAll(async () => {
  cluster = await HadoopCluster.start({ hasYarn: true });
  Object.assign(process.env, cluster.env);
});

afterAll(() => cluster?.stop());

function onYarn(jobconf = {}) {
  return { runner: "hadoop", hadoop: { jobconf, hadoopTmpDir: "/scratch" } };
}

/** Still Streaming and HDFS, but in the client's JVM: a job on YARN takes five times as long. */
const IN_CLIENT = onYarn({ "mapreduce.framework.name": "local" });

/** Streams into a lake on HDFS, and gives its hdfs:// and webhdfs:// addresses. */
async function lakeOnHdfs(path, options = {}) {
  const out = cluster.webHdfsUrl(path);
  await streamReadings(scratchFolder(), "all", READINGS, { out, ...options });
  return [cluster.hdfsUrl(path), out];
}

const rounded = (value) =>
  JSON.stringify(value, (_key, it) => (typeof it === "number" ? +it.toFixed(9) : it));

test("a two-step job file runs on YARN as it does here, from the command line", async () => {
  const cwd = scratchFolder({ "my words": "the cat and a cow\nall the cats and a cat é\n" });
  const local = await runWindrow(["batch", TOP_WORDS, "my words", "--top", "3"], { cwd });
  const flags = ["-r", "hadoop", "-D", "mapreduce.job.reduces=2", "-o", "out"];
  const run = await runWindrow(["batch", TOP_WORDS, "my words", "--top", "3", ...flags], { cwd });
  expect(run).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("input, read\n\t\tlines=2"),
  });
  expect(readdirSync(join(cwd, "out"))).toEqual(["_SUCCESS", "part-00000", "part-00001"]);
  const output = ["0", "1"].map((part) => readFileSync(join(cwd, `out/part-0000${part}`), "utf8"));
  expect(output.join("").split("\n").sort()).toEqual(local.stdout.split("\n").sort());
});

test("a failed task's error is shown, and nothing is left on HDFS", async () => {
  const folder = scratchFolder({ words: "fine\nboom\n" });
  await expect(
    runJob(TOP_WORDS, folder, onYarn({ "mapreduce.map.maxattempts": 1 })),
  ).rejects.toThrow(
    new RegExp(`failed at ${TOP_WORDS}:\\d+ on line 2 of ${folder}/words, "boom": It blew up`),
  );
  expect(await openStore(cluster.webHdfsUrl("/scratch")).list("")).toEqual([]);
});

test("combine reads Parquet on HDFS with two mappers, and writes there", async () => {
  const [lake, webLake] = await lakeOnHdfs("/parquet");
  await runJob("combine", lake, {
    ...onYarn({ "mapreduce.job.maps": 2 }),
    output: cluster.hdfsUrl("/out"),
  });
  const written = await runJob("combine", cluster.webHdfsUrl("/out"));
  expect(written.pairs).toHaveLength(12);
  expect(rounded(written)).toBe(rounded(await runJob("combine", webLake)));
});

test("the statistics of JSON parts on HDFS are the same on every runner", async () => {
  const [lake, webLake] = await lakeOnHdfs("/json", { format: "json" });
  for (const job of ["max", "min", "mean", "stddev", "stats"]) {
    const expected = rounded(await runJob(job, webLake, { runner: "inline" }));
    expect(rounded(await runJob(job, webLake))).toBe(expected);
    expect(rounded(await runJob(job, lake, IN_CLIENT))).toBe(expected);
  }
});

test("recompute builds an exact view on HDFS", async () => {
  const [lake] = await lakeOnHdfs("/readings");
  await recompute(lake, { ...IN_CLIENT, output: cluster.hdfsUrl("/view"), window: "1m" });
  expect(await windowRows(cluster.webHdfsUrl("/view"))).toEqual(
    naiveWindows(READINGS, { windowMs: 60_000, slideMs: 20_000 }),
  );
});

test("kmeans finds the same clusters, and its map-only job writes the same lines", async () => {
  const vectors = scratchFolder({ vectors: "a#1,2\nb#1.5,2\nc#10,10\n" });
  const run = async (options) => {
    const output = join(scratchFolder(), "out");
    const result = await kmeans(vectors, { ...options, k: 2, iterations: 1, output });
    return [result, readFileSync(join(output, "part-00000"), "utf8")];
  };
  expect(await run(IN_CLIENT)).toEqual(await run({ runner: "inline" }));
});

test("stopping a run kills its job", async () => {
  const stop = new AbortController();
  const logger = { info: () => stop.abort(), warn: expect.fail };
  const options = { ...onYarn(), logger, signal: stop.signal };
  await expect(runJob(TOP_WORDS, scratchFolder({ words: "a\n" }), options)).rejects.toThrow(
    "was stopped",
  );
  expect(await cluster.hadoop("org.apache.hadoop.mapred.JobClient", "-list", "all")).toContain(
    "KILLED",
  );
  expect(await openStore(cluster.webHdfsUrl("/scratch")).list("")).toEqual([]);
});
