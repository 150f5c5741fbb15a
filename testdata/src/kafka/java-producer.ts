import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { kafkaClassPath } from "./classpath.js";

const SOURCE_FILE = fileURLToPath(new URL("../../java/ScriptedProducer.java", import.meta.url));

export interface JavaMessage {
  /** Null is a tombstone. */
  readonly value: string | Uint8Array | null;
  readonly key?: string;
  readonly partition?: number;
  readonly timestampMs?: number;
  readonly header?: string;
}

export interface JavaProducer {
  /** Resolves once the broker has them all. */
  send(topic: string, messages: Iterable<JavaMessage>): Promise<void>;
  /** Needs the setting `transactional.id`. */
  transaction(step: "begin" | "commit" | "abort"): Promise<void>;
}

/** One JVM that runs Kafka's own producers, so that tests read bytes that we did not write. */
export class JavaProducers {
  private readonly answers: AsyncIterator<string>;
  private log = "";
  private opened = 0;

  private constructor(
    private readonly address: string,
    private readonly java: ChildProcessWithoutNullStreams,
  ) {
    this.answers = createInterface(java.stdout)[Symbol.asyncIterator]();
    java.stderr.setEncoding("utf8").on("data", (text) => {
      this.log += text;
    });
    // If Java has died, the missing answer says so.
    java.stdin.on("error", () => {});
  }

  static async start(address: string): Promise<JavaProducers> {
    const flags = ["-XX:TieredStopAtLevel=1", "-Dorg.slf4j.simpleLogger.defaultLogLevel=error"];
    const java = spawn("java", [...flags, ...(await kafkaClassPath()), SOURCE_FILE]);
    return new JavaProducers(address, java);
  }

  /** `settings` are Kafka's, such as `compression.type`. Await each call before the next. */
  async open(settings: Readonly<Record<string, string | number>> = {}): Promise<JavaProducer> {
    const name = `producer-${this.opened++}`;
    const pairs = Object.entries({ "bootstrap.servers": this.address, ...settings });
    await this.run(`open ${name} ${pairs.map((pair) => pair.join("=")).join(" ")}`);
    return {
      send: (topic, messages) => {
        const sends = Array.from(
          messages,
          (message) => `send ${name} ${topic} ${wordsOf(message)}\n`,
        );
        return this.run(`${sends.join("")}flush ${name}`);
      },
      transaction: (step) => this.run(`${step} ${name}`),
    };
  }

  stop(): void {
    this.java.kill("SIGKILL");
  }

  private async run(commands: string): Promise<void> {
    this.java.stdin.write(`${commands}\n`);
    const { done } = await this.answers.next();
    if (done) throw new Error(`The Java producer failed:\n${this.log}`);
  }
}

function wordsOf({ partition, timestampMs, key, value, header }: JavaMessage): string {
  const bytes = [key, value, header].map((data) =>
    data == null ? "-" : Buffer.from(data).toString("base64"),
  );
  return [partition ?? "-", timestampMs ?? "-", ...bytes].join(" ");
}
