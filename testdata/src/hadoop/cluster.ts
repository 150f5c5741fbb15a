import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { cp, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { promisify } from "node:util";
import { fetchJars } from "../maven.js";
import { untilLogged } from "../server-log.js";
import { writeHadoopHome } from "./home.js";

const VERSION = "3.4.2";
const ARTIFACTS = [
  "common",
  "hdfs",
  "hdfs-client",
  "yarn-server-resourcemanager",
  "yarn-server-nodemanager",
  "yarn-server-timelineservice",
  "mapreduce-client-jobclient",
  "mapreduce-client-app",
  "mapreduce-client-shuffle",
  "streaming",
].map((name) => `org.apache.hadoop:hadoop-${name}:${VERSION}`);

/** A server's class, and what it logs when it is ready. */
type Daemon = readonly [main: string, readyText: string];

const NAME_NODE = "org.apache.hadoop.hdfs.server.namenode.NameNode";
const HDFS: Daemon[] = [
  [NAME_NODE, "NameNode RPC up"],
  ["org.apache.hadoop.hdfs.server.datanode.DataNode", "Successfully sent block report"],
];
const YARN: Daemon[] = [
  ["org.apache.hadoop.yarn.server.resourcemanager.ResourceManager", "Transitioned to active state"],
  ["org.apache.hadoop.yarn.server.nodemanager.NodeManager", "Registered with ResourceManager"],
];

/**
 * A real Hadoop of one node, with its data in a temporary folder. It needs Java 17.
 * HDFS is on loopback alone. YARN opens some ports, such as the shuffle's, on every interface.
 */
export class HadoopCluster {
  /** The `hadoop` command, which knows `fs`, `jar` and `version`. */
  readonly bin: string;
  private readonly daemons: ChildProcess[] = [];
  private readonly killDaemons = () => this.daemons.filter((daemon) => daemon.kill("SIGKILL"));

  private constructor(
    /** What a user would set in order to reach this cluster. */
    readonly env: { readonly HADOOP_HOME: string; readonly JAVA_HOME: string },
    readonly streamingJar: string,
    private readonly addresses: { rpcAddress: string; httpAddress: string },
  ) {
    this.bin = join(env.HADOOP_HOME, "bin/hadoop");
  }

  /** HDFS alone, unless `hasYarn`. */
  static async start({ hasYarn = false } = {}): Promise<HadoopCluster> {
    const jars = await fetchJars("hadoop", ARTIFACTS);
    const home = await mkdtemp(join(tmpdir(), "windrow-hadoop-"));
    const streamingJar = join(home, `share/hadoop/tools/lib/hadoop-streaming-${VERSION}.jar`);
    await cp(join(jars, basename(streamingJar)), streamingJar);
    const env = { HADOOP_HOME: home, JAVA_HOME: await findJavaHome() };
    const cluster = new HadoopCluster(env, streamingJar, await writeHadoopHome(home, jars));
    process.on("exit", cluster.killDaemons);
    try {
      await cluster.hadoop(NAME_NODE, "-format", "-nonInteractive");
      await Promise.all([...HDFS, ...(hasYarn ? YARN : [])].map((it) => cluster.startDaemon(it)));
    } catch (error) {
      await cluster.stop();
      throw error;
    }
    return cluster;
  }

  /** `path` starts with a slash. */
  hdfsUrl(path: string): string {
    return `hdfs://${this.addresses.rpcAddress}${path}`;
  }

  /** `path` starts with a slash. */
  webHdfsUrl(path: string): string {
    return `webhdfs://${this.addresses.httpAddress}${path}`;
  }

  /** Runs the `hadoop` command, and returns its standard output. */
  async hadoop(...args: string[]): Promise<string> {
    const options = { env: { ...process.env, ...this.env }, maxBuffer: Infinity };
    return (await promisify(execFile)(this.bin, args, options)).stdout;
  }

  /** Kills the servers outright: a NodeManager takes many seconds over anything gentler. */
  async stop(): Promise<void> {
    await Promise.all(this.killDaemons().map((daemon) => once(daemon, "exit")));
    process.off("exit", this.killDaemons);
    await rm(this.env.HADOOP_HOME, { recursive: true, force: true, maxRetries: 5 });
  }

  private startDaemon([main, readyText]: Daemon): Promise<void> {
    const env = { ...process.env, ...this.env };
    const daemon = spawn(this.bin, [main], { env, stdio: ["ignore", "ignore", "pipe"] });
    this.daemons.push(daemon);
    return untilLogged(daemon, main, readyText);
  }
}

async function findJavaHome(): Promise<string> {
  const { stderr } = await promisify(execFile)("java", ["-XshowSettings:properties", "-version"]);
  return /java\.home = (.*)/.exec(stderr)![1]!;
}
