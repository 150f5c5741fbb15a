import { type ChildProcess, execFile, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import getPort from "get-port";
import { untilLogged } from "../server-log.js";
import { kafkaClassPath } from "./classpath.js";
import { type Credentials, KAFKA_USER, makeCredentials } from "./security.js";

const HOST = "127.0.0.1";

const OPEN_LISTENERS = { PLAIN: "PLAINTEXT", CONTROLLER: "PLAINTEXT" };
const SECURE_LISTENERS = {
  TLS: "SSL",
  MUTUAL_TLS: "SSL",
  SASL: "SASL_PLAINTEXT",
  SASL_TLS: "SASL_SSL",
};

export type Listener = keyof typeof OPEN_LISTENERS | keyof typeof SECURE_LISTENERS;

const SINGLE_NODE = {
  "process.roles": "broker,controller",
  "node.id": 1,
  "controller.listener.names": "CONTROLLER",
  "inter.broker.listener.name": "PLAIN",
  "offsets.topic.replication.factor": 1,
  "offsets.topic.num.partitions": 1,
  "transaction.state.log.replication.factor": 1,
  "transaction.state.log.min.isr": 1,
  "transaction.state.log.num.partitions": 1,
  "group.initial.rebalance.delay.ms": 0,
  "group.min.session.timeout.ms": 1000,
  "log.cleaner.backoff.ms": 200,
  "log.cleaner.dedupe.buffer.size": 8 * 1024 * 1024,
  // Tests stamp messages with times long past.
  "log.retention.ms": -1,
};

/** A real Apache Kafka on loopback, with its data in a temporary folder. It needs Java 17. */
export class KafkaBroker {
  private server: ChildProcess | undefined;
  private readonly killServer = () => this.server?.kill("SIGKILL");

  private constructor(
    private readonly folder: string,
    private readonly classPath: readonly string[],
    private readonly ports: ReadonlyMap<string, number>,
    /** Only for a secure broker. */
    readonly credentials: Credentials | undefined,
  ) {}

  /** A secure one has TLS and SASL listeners too, and needs openssl. */
  static async start({ isSecure = false } = {}): Promise<KafkaBroker> {
    const classPath = await kafkaClassPath();
    const folder = await mkdtemp(join(tmpdir(), "windrow-kafka-"));
    const protocols = { ...OPEN_LISTENERS, ...(isSecure && SECURE_LISTENERS) };
    const ports = new Map<string, number>();
    for (const name of Object.keys(protocols)) ports.set(name, await getPort({ host: HOST }));
    const credentials = isSecure ? await makeCredentials(folder) : undefined;
    const broker = new KafkaBroker(folder, classPath, ports, credentials);
    try {
      await broker.format(protocols);
      await broker.resume();
    } catch (error) {
      await broker.stop();
      throw error;
    }
    return broker;
  }

  address(listener: Listener = "PLAIN"): string {
    return `${HOST}:${this.ports.get(listener)}`;
  }

  url(topic: string, listener?: Listener): string {
    return `kafka://${this.address(listener)}/${topic}`;
  }

  /** Where a partition's segment files are. */
  partitionFolder(topic: string, partition: number): string {
    return join(this.folder, "data", `${topic}-${partition}`);
  }

  /** The arguments with which `java` runs a tool of Kafka's, such as `ConsumerPerformance`. */
  toolArgs(tool: string, args: readonly string[]): string[] {
    const main = `org.apache.kafka.tools.${tool}`;
    return [...this.classPath, main, "--bootstrap-server", this.address(), ...args];
  }

  /** Shuts the server down, and keeps its data and its ports for `resume`. */
  async halt(signal: NodeJS.Signals = "SIGTERM"): Promise<void> {
    const { server } = this;
    if (server?.kill(signal)) await once(server, "exit");
    process.off("exit", this.killServer);
  }

  async resume(): Promise<void> {
    const args = ["-Xmx1g", ...this.classPath, "kafka.Kafka", this.propertiesFile];
    const server = spawn("java", args, { stdio: ["ignore", "ignore", "pipe"] });
    this.server = server;
    process.on("exit", this.killServer);
    await untilLogged(server, "Kafka", "Kafka Server started");
  }

  async stop(): Promise<void> {
    await this.halt("SIGKILL");
    await rm(this.folder, { recursive: true, force: true });
  }

  private get propertiesFile(): string {
    return join(this.folder, "server.properties");
  }

  private async format(protocols: Readonly<Record<string, string>>): Promise<void> {
    const listeners = [...this.ports].map(([name, port]) => `${name}://${HOST}:${port}`);
    const properties = {
      ...SINGLE_NODE,
      ...this.credentials?.properties,
      "controller.quorum.voters": `1@${this.address("CONTROLLER")}`,
      "listener.security.protocol.map": Object.entries(protocols).map((pair) => pair.join(":")),
      listeners,
      "log.dirs": join(this.folder, "data"),
    };
    const lines = Object.entries(properties).map(([name, value]) => `${name}=${value}\n`);
    await writeFile(this.propertiesFile, lines);

    const { username, password } = KAFKA_USER;
    const users = (this.credentials ? ["SCRAM-SHA-256", "SCRAM-SHA-512"] : []).map(
      (mechanism) => `--add-scram=${mechanism}=[name=${username},password=${password}]`,
    );
    await promisify(execFile)("java", [
      ...["-XX:TieredStopAtLevel=1", ...this.classPath, "kafka.tools.StorageTool", "format"],
      ...[`--cluster-id=${randomBytes(16).toString("base64url")}`, "-c", this.propertiesFile],
      ...users,
    ]);
  }
}
