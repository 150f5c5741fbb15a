import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { messageOf, WindrowError } from "@windrow/core/errors";

/** A zip file with nothing in it. Given that, `hadoop jar` runs any class of Hadoop's own. */
const EMPTY_JAR = Buffer.from("504b0506".padEnd(44, "0"), "hex");
const TROUBLE = /Error|ERROR|Exception|failed with/;

/** The `hadoop` command. It runs in `folder`, where the files to ship are put. */
export class HadoopClient {
  private readonly children = new Set<ChildProcess>();
  private readonly runningJobs = new Set<string>();
  private isStopped = false;

  constructor(
    private readonly bin: string,
    private readonly folder: string,
  ) {
    writeFileSync(join(folder, "empty.jar"), EMPTY_JAR);
  }

  /** The cluster's value for a setting. */
  async setting(key: string): Promise<string> {
    const output = await this.runClass("org.apache.hadoop.hdfs.tools.GetConf", "-confKey", key);
    return output.trim().split("\n").at(-1)!;
  }

  /** Runs a job to its end. `onLine` gets each line of the client's log. */
  async submit(args: readonly string[], onLine: (line: string) => void): Promise<void> {
    if (this.isStopped) throw new WindrowError("The job was stopped.");
    await this.run(args, (line) => {
      const [, event, jobId] =
        /(Submitting tokens for job:|Running job:|Job) (job_\w+)/.exec(line) ?? [];
      if (event === "Job" && /completed|failed/.test(line)) this.runningJobs.delete(jobId!);
      else if (jobId) this.runningJobs.add(jobId);
      onLine(line);
    });
  }

  /** A job outlives the client that submitted it, so it is killed by its id. */
  async stop(): Promise<void> {
    this.isStopped = true;
    for (const child of this.children) child.kill();
    for (const jobId of this.runningJobs) {
      await this.runClass("org.apache.hadoop.mapred.JobClient", "-kill", jobId).catch(() => {});
    }
  }

  private runClass(name: string, ...args: string[]): Promise<string> {
    return this.run(["jar", "empty.jar", name, ...args], () => {});
  }

  private async run(args: readonly string[], onLine: (line: string) => void): Promise<string> {
    const child = spawn(this.bin, args, { cwd: this.folder, stdio: ["ignore", "pipe", "pipe"] });
    this.children.add(child);
    let firstTrouble: string | undefined;
    let lastLine = "";
    createInterface(child.stderr).on("line", (line) => {
      if (TROUBLE.test(line) && !/ (INFO|WARN) /.test(line)) firstTrouble ??= line;
      if (/^\S/.test(line)) lastLine = line;
      onLine(line);
    });
    const [output, [status]] = await Promise.all([text(child.stdout), once(child, "close")])
      .catch((error) => {
        throw new WindrowError(`Cannot run ${this.bin} (${messageOf(error)}); check --hadoop-bin.`);
      })
      .finally(() => this.children.delete(child));
    if (status === 0) return output;
    throw new WindrowError(
      explain(firstTrouble ?? (lastLine || `it exited with status ${status}`)),
    );
  }
}

function explain(line: string): string {
  if (/failed with code 127/.test(line)) {
    return "Hadoop's tasks cannot find Node; install it on every node, or give --node-bin.";
  }
  return `Hadoop failed: ${line.trim().replace(/\.?$/, ".")}`;
}
