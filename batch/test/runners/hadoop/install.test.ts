import { join } from "node:path";
import { scratchFolder } from "@windrow/testdata/scratch";
import { expect, test } from "vitest";
import { findHadoopBin, findStreamingJar } from "../../../src/runners/hadoop/install.js";

const JAR = "share/hadoop/tools/lib/hadoop-streaming-3.4.2.jar";

test("finds the command and the jar by HADOOP_HOME, or by PATH", () => {
  const home = scratchFolder({
    "bin/hadoop": "",
    [JAR]: "",
    "hadoop-streaming-3.4.2-sources.jar": "",
  });
  for (const env of [{ HADOOP_HOME: home }, { PATH: join(home, "bin") }]) {
    const bin = findHadoopBin(undefined, env);
    expect(bin).toBe(join(home, "bin/hadoop"));
    expect(findStreamingJar(undefined, bin, env)).toBe(join(home, JAR));
  }
});

test("says which flag to give", () => {
  expect(() => findHadoopBin(undefined, {})).toThrow("set HADOOP_HOME, or give --hadoop-bin");
  expect(() => findStreamingJar("/none.jar", "", {})).toThrow("check --hadoop-streaming-jar");
});
