import { mkdir, writeFile } from "node:fs/promises";
import { hostname } from "node:os";
import { dirname, join } from "node:path";
import getPort from "get-port";

const HOST = "127.0.0.1";

type Settings = Record<string, string | number | boolean>;

const LOG_SETTINGS = `log4j.rootLogger=INFO,console
log4j.appender.console=org.apache.log4j.ConsoleAppender
log4j.appender.console.target=System.err
log4j.appender.console.layout=org.apache.log4j.PatternLayout
log4j.appender.console.layout.ConversionPattern=%d{ISO8601} %p %c{2}: %m%n
log4j.logger.org.apache.hadoop.util.NativeCodeLoader=ERROR
`;

/**
 * Makes `home` a HADOOP_HOME for one node on free ports: settings, and a `bin/hadoop` that runs
 * `fs`, `jar`, `version` or a class by name. Returns the NameNode's two addresses.
 */
export async function writeHadoopHome(home: string, jars: string) {
  const conf = join(home, "etc/hadoop");
  const classPath = [conf, join(jars, "*")];
  const javaFlags = [
    "--add-opens=java.base/java.lang=ALL-UNNAMED",
    "-XX:TieredStopAtLevel=1",
    "-XX:+UseSerialGC",
    "-Djava.net.preferIPv4Stack=true",
    `-Djdk.net.hosts.file=${join(conf, "hosts")}`,
  ].join(" ");
  const rpcAddress = await freeAddress();
  const httpAddress = await freeAddress();
  const core = { "fs.defaultFS": `hdfs://${rpcAddress}`, "hadoop.tmp.dir": join(home, "data") };
  const files = {
    "bin/hadoop": hadoopScript(classPath, javaFlags),
    "etc/hadoop/hosts": `${HOST} localhost ${hostname()}\n`,
    "etc/hadoop/log4j.properties": LOG_SETTINGS,
    "etc/hadoop/core-site.xml": toXml(core),
    "etc/hadoop/hdfs-site.xml": toXml(hdfsSettings(httpAddress)),
    "etc/hadoop/yarn-site.xml": toXml(await yarnSettings(home, classPath)),
    "etc/hadoop/capacity-scheduler.xml": toXml(ONE_QUEUE),
    "etc/hadoop/mapred-site.xml": toXml(mapReduceSettings(classPath, javaFlags)),
  };
  for (const [path, text] of Object.entries(files)) {
    await mkdir(dirname(join(home, path)), { recursive: true });
    await writeFile(join(home, path), text, { mode: path.startsWith("bin/") ? 0o755 : 0o644 });
  }
  for (const app of ["hdfs", "datanode", "static"]) {
    await mkdir(join(conf, "webapps", app), { recursive: true });
  }
  return { rpcAddress, httpAddress };
}

function hadoopScript(classPath: string[], javaFlags: string): string {
  return `#!/bin/sh
case "$1" in
  fs) main=org.apache.hadoop.fs.FsShell ;;
  jar) main=org.apache.hadoop.util.RunJar ;;
  version) main=org.apache.hadoop.util.VersionInfo ;;
  *) main="$1" ;;
esac
shift
exec java -Xmx512m ${javaFlags} -cp '${classPath.join(":")}' "$main" "$@"
`;
}

function hdfsSettings(httpAddress: string): Settings {
  return {
    "dfs.replication": 1,
    "dfs.namenode.safemode.extension": 0,
    "dfs.namenode.http-address": httpAddress,
    "dfs.datanode.hostname": "localhost",
    "dfs.datanode.address": `${HOST}:0`,
    "dfs.datanode.http.address": `${HOST}:0`,
    "dfs.datanode.ipc.address": `${HOST}:0`,
    // Without these, closing a file often waits 400 ms for the DataNode's report.
    "dfs.client.block.write.locateFollowingBlock.initial.delay.ms": 20,
    "dfs.client.block.write.locateFollowingBlock.retries": 12,
    // Small, so that listings take several pages.
    "dfs.ls.limit": 8,
  };
}

async function yarnSettings(home: string, classPath: string[]): Promise<Settings> {
  const settings: Settings = {
    "yarn.resourcemanager.hostname": HOST,
    "yarn.resourcemanager.nodemanagers.heartbeat-interval-ms": 100,
    "yarn.nodemanager.hostname": HOST,
    "yarn.nodemanager.aux-services": "mapreduce_shuffle",
    "yarn.nodemanager.vmem-check-enabled": false,
    "yarn.nodemanager.pmem-check-enabled": false,
    "yarn.nodemanager.resource.memory-mb": 6144,
    "yarn.nodemanager.disk-health-checker.enable": false,
    "yarn.nodemanager.log-dirs": join(home, "logs"),
    "yarn.application.classpath": classPath.join(),
    "yarn.scheduler.minimum-allocation-mb": 256,
    "mapreduce.shuffle.port": 0,
  };
  for (const service of ["", "scheduler.", "resource-tracker.", "admin.", "webapp."]) {
    settings[`yarn.resourcemanager.${service}address`] = await freeAddress();
  }
  for (const service of ["localizer", "webapp"]) {
    settings[`yarn.nodemanager.${service}.address`] = await freeAddress();
  }
  return settings;
}

const ONE_QUEUE: Settings = {
  "yarn.scheduler.capacity.root.queues": "default",
  "yarn.scheduler.capacity.root.default.capacity": 100,
  "yarn.scheduler.capacity.maximum-am-resource-percent": 1,
};

function mapReduceSettings(classPath: string[], javaFlags: string): Settings {
  return {
    "mapreduce.framework.name": "yarn",
    "mapreduce.application.classpath": classPath.join(),
    "mapreduce.map.java.opts": javaFlags,
    "mapreduce.reduce.java.opts": javaFlags,
    "mapreduce.task.io.sort.mb": 16,
    "mapreduce.client.completion.pollinterval": 200,
    "mapreduce.client.progressmonitor.pollinterval": 200,
    "yarn.app.mapreduce.am.command-opts": javaFlags,
    "yarn.app.mapreduce.am.scheduler.heartbeat.interval-ms": 100,
  };
}

async function freeAddress(): Promise<string> {
  return `${HOST}:${await getPort({ host: HOST })}`;
}

function toXml(settings: Settings): string {
  const properties = Object.entries(settings).map(([name, value]) => {
    const text = String(value).replaceAll("&", "&amp;").replaceAll("<", "&lt;");
    return `  <property><name>${name}</name><value>${text}</value></property>\n`;
  });
  return `<configuration>\n${properties.join("")}</configuration>\n`;
}
