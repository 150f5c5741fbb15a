import { basename, posix } from "node:path";
import { UsageError, WindrowError } from "@windrow/core/errors";
import { locate, openStore, type Store } from "@windrow/sinks/stores";
import type { LineFormat } from "../../encoding/lines.js";
import { divideInput, type JobInput, sizeOfInput } from "../../inputs/splits.js";
import { instantiate, type ReadyJob } from "../../job-source.js";
import { stagesOf } from "../../tasks/stages.js";
import {
  type Outcome,
  type OutputPart,
  phaseName,
  type Runner,
  type RunnerOptions,
} from "../runner.js";
import { HadoopClient } from "./client.js";
import { HadoopFileSystem } from "./file-system.js";
import { findHadoopBin, findStreamingJar } from "./install.js";
import { countersOf, failureOf, readReports } from "./plan.js";
import { packFiles, uploadInput } from "./shipping.js";
import { type Round, streamingCommand } from "./streaming-command.js";

/** The input that makes for one more task, unless -D gives their number. */
const BYTES_PER_TASK = { "mapreduce.job.maps": 128 << 20, "mapreduce.job.reduces": 1 << 30 };

/**
 * Runs jobs through Hadoop Streaming. Map tasks read their files from HDFS themselves, with the
 * readers that every runner uses, so Parquet is as good an input as text. Hadoop does the shuffle.
 */
export class HadoopRunner implements Runner {
  private runCount = 0;
  private closing: Promise<void> | undefined;

  private constructor(
    private readonly client: HadoopClient,
    private readonly streamingJar: string,
    private readonly files: HadoopFileSystem,
    /** This runner's temporary folder on Hadoop's file system, and its folder on this machine. */
    private readonly folders: { readonly shared: string; readonly local: string },
    private readonly options: RunnerOptions,
  ) {}

  static async open(options: RunnerOptions, scratchFolder: string): Promise<HadoopRunner> {
    const { hadoopBin, hadoopStreamingJar, hadoopTmpDir, webhdfs } = options.hadoop ?? {};
    const bin = findHadoopBin(hadoopBin);
    const jar = findStreamingJar(hadoopStreamingJar, bin);
    const client = new HadoopClient(bin, scratchFolder);
    const files = await HadoopFileSystem.find(client, webhdfs);
    const parent = hadoopTmpDir?.replace(/^hdfs:\/\/[^/]*/, "") ?? `/tmp/windrow-${files.user}`;
    const shared = posix.resolve(`/user/${files.user}`, parent, crypto.randomUUID());
    return new HadoopRunner(client, jar, files, { shared, local: scratchFolder }, options);
  }

  async resolve(location: string): Promise<string> {
    return this.files.resolve(location);
  }

  async run(job: ReadyJob, input: JobInput, output: LineFormat): Promise<Outcome> {
    const folder = `${this.folders.shared}/${this.runCount++}`;
    const mapperCount = this.taskCount("mapreduce.job.maps", input);
    const reducerCount = this.taskCount("mapreduce.job.reduces", input);
    const uploaded = await uploadInput(input, this.store(`${folder}/input`), this.options.signal);
    const inputs = divideInput(uploaded, mapperCount);
    const reports = this.store(`${folder}/reports`);
    const plan = { inputs, output, reports: reports.location };
    const files = await packFiles(job, plan, this.folders.local);
    // Hadoop starts a map task for each line.
    await this.store(folder).write("0/tasks", [Buffer.from("task\n".repeat(inputs.length))]);

    const stages = stagesOf(instantiate(job).job);
    const rounds = stages.slice(0, Math.max(1, stages.length - 1));
    const name = `windrow ${job.name ?? basename(job.file!)}`;
    for (const [index, stage] of rounds.entries()) {
      const paths = { input: `${folder}/${index}`, output: `${folder}/${index + 1}` };
      const round = { name, index, stage, reducerCount, files, ...paths };
      await this.submit(round, stages.length).catch(async (error) => {
        const failure = failureOf(await readReports(reports));
        throw failure === undefined ? error : new WindrowError(failure);
      });
    }
    await this.store(folder).remove("input");
    const parts = await listParts(this.store(`${folder}/${rounds.length}`));
    return { parts, counters: countersOf(await readReports(reports)) };
  }

  close(): Promise<void> {
    const { shared } = this.folders;
    this.closing ??= this.client.stop();
    return this.closing
      .then(() => this.store(shared).remove(""))
      .catch(() => this.options.logger?.warn(`Cannot remove ${shared} from HDFS.`));
  }

  private store(path: string): Store {
    return openStore(this.files.locate(path));
  }

  private taskCount(setting: keyof typeof BYTES_PER_TASK, input: JobInput): number {
    const given = this.options.hadoop?.jobconf?.[setting];
    if (given === undefined) return Math.ceil((sizeOfInput(input) + 1) / BYTES_PER_TASK[setting]);
    if (/^[1-9]\d*$/.test(String(given))) return Number(given);
    throw new UsageError(`-D ${setting} must be a whole number from 1 up.`);
  }

  private submit(round: Round, stageCount: number): Promise<void> {
    const { hadoop, logger, onProgress } = this.options;
    const args = streamingCommand(round, { ...hadoop, streamingJar: this.streamingJar });
    return this.client.submit(args, (line) => {
      const [, jobId] = /Running job: (\S+)/.exec(line) ?? [];
      if (jobId) logger?.info(`Hadoop is running ${round.name} as ${jobId}.`);
      const [, map, reduce] = (/ map (\d+)% reduce (\d+)%/.exec(line) ?? []).map(Number);
      if (map === undefined || reduce === undefined) return;
      const isMapping = round.index === 0 && (map < 100 || !round.stage.shuffles);
      const phase = phaseName(isMapping ? 0 : round.index + 1, stageCount);
      onProgress?.({ phase, fraction: (isMapping ? map : reduce) / 100 });
    });
  }
}

async function listParts(folder: Store): Promise<OutputPart[]> {
  const entries = (await folder.list("")).filter(({ name }) => name.startsWith("part-"));
  entries.sort((a, b) => (a.name < b.name ? -1 : 1));
  return entries.map(({ name, sizeBytes }) => ({ location: locate(folder, name), sizeBytes }));
}
