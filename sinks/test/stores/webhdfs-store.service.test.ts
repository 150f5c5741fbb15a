import { HadoopCluster } from "@windrow/testdata/hadoop/cluster";
import { afterAll, beforeAll, expect, test } from "vitest";
import { openStore } from "../../src/stores/open-store.js";
import { storeContract } from "./store-contract.js";

let cluster: HadoopCluster;
let rootCount = 0;

beforeAll(async () => {
  cluster = await HadoopCluster.start();
});
afterAll(() => cluster?.stop());

storeContract(() => cluster.webHdfsUrl(`/contract/${rootCount++}`));

test("writes what Hadoop's own client reads", async () => {
  await openStore(cluster.webHdfsUrl("/ours")).write("a+b c", [Buffer.from("wind")]);
  expect(await cluster.hadoop("fs", "-cat", "/ours/a+b*")).toBe("wind");
});

test("says how to be a user who may write", async () => {
  const store = openStore(cluster.webHdfsUrl("/theirs").replace("//", "//guest@"));
  await expect(store.write("file", [Buffer.alloc(5_000_000)])).rejects.toThrow(
    /^Cannot write webhdfs:.*\/theirs\/file: Permission denied: user=guest.*HADOOP_USER_NAME/,
  );
});

test("names the right port when given the RPC port", async () => {
  const store = openStore(cluster.hdfsUrl("/").replace("hdfs", "webhdfs"));
  await expect(store.list("")).rejects.toThrow("give the NameNode's HTTP port");
});
