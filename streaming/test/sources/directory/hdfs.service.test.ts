import { gzipSync } from "node:zlib";
import { openStore } from "@windrow/sinks/stores";
import { HadoopCluster } from "@windrow/testdata/hadoop/cluster";
import { afterAll, beforeAll, expect, test } from "vitest";
import { follow, numberedLines, readOnce, textOf } from "../follower.js";

let cluster: HadoopCluster;

beforeAll(async () => {
  cluster = await HadoopCluster.start();
});
afterAll(() => cluster?.stop());

test("follows a folder on HDFS through uploads, renames and a restart", async () => {
  const url = cluster.webHdfsUrl("/incoming");
  const store = openStore(url);
  const long = numberedLines("x".repeat(99), 30_000);
  await store.write("a.csv", [Buffer.from(textOf(long))]);
  await store.write("day/b.gz._COPYING_", [gzipSync("b\n")]);
  const reader = await follow(url);
  expect((await reader.scan()).join() === long.join()).toBe(true);

  await store.move("a.csv", "old/a1.csv", { replace: false });
  await store.move("day/b.gz._COPYING_", "day/b.gz", { replace: false });
  await reader.until(() => reader.lines.length > long.length);
  expect(reader.lines.slice(long.length)).toEqual(["b"]);

  await store.write("old/a1.csv", [Buffer.from(textOf([...long, "c"]))]);
  expect(await readOnce(`${url}/*/*`, reader.positions)).toEqual(["c"]);
});
