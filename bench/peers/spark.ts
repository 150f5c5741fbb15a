import { join } from "node:path";
import type { Bench } from "../harness/case.js";
import type { Command } from "../harness/command.js";
import { JAVA_COLLECTOR, JAVA_HEAP } from "./java.js";
import { fetchPythonPackage } from "./python.js";

export interface Spark {
  readonly name: string;
  submit(script: string, ...args: string[]): Command;
}

/** Spark in local mode on every core, with its temporary files in the case's folder. */
export async function fetchSpark({ cores, folder }: Bench): Promise<Spark> {
  const { bin, version } = await fetchPythonPackage("pyspark");
  const settings = {
    "spark.master": `local[${cores}]`,
    "spark.driver.memory": JAVA_HEAP,
    "spark.driver.extraJavaOptions": JAVA_COLLECTOR,
    "spark.local.dir": folder,
    "spark.log.level": "ERROR",
    "spark.ui.enabled": false,
    "spark.sql.session.timeZone": "UTC",
    "spark.sql.parquet.outputTimestampType": "TIMESTAMP_MILLIS",
    // Small enough for each partition's groups to stay near the cache; 200 is too many.
    "spark.sql.shuffle.partitions": cores * 32,
    "spark.sql.adaptive.enabled": false,
  };
  const flags = Object.entries(settings).flatMap((setting) => ["--conf", setting.join("=")]);
  return {
    name: `Spark ${version}`,
    submit: (script, ...args) => ({
      argv: [join(bin, "spark-submit"), ...flags, script, ...args],
      env: { PATH: `${bin}:${process.env.PATH}`, SPARK_LOCAL_IP: "127.0.0.1" },
      cwd: folder,
    }),
  };
}
