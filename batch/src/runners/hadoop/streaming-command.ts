import { dirname } from "node:path";
import { UsageError } from "@windrow/core/errors";
import { maxReducersOf, type Stage, sortsValues } from "../../tasks/stages.js";

/** One Hadoop job. There is one for each shuffle, or one in all if there is no shuffle. */
export interface Round {
  readonly name: string;
  /** The stage that feeds this round's shuffle. After the first, the round before has run it. */
  readonly index: number;
  readonly stage: Stage;
  readonly reducerCount: number;
  /** Paths on Hadoop's default file system. */
  readonly input: string;
  readonly output: string;
  /** Names in the client's folder. The first is the bundle. */
  readonly files: readonly string[];
}

interface CommandOptions {
  readonly streamingJar: string;
  readonly nodeBin?: string;
  readonly jobconf?: Readonly<Record<string, string | number | boolean>>;
}

const PACKAGE = "org.apache.hadoop.mapred.lib";
const UNQUOTABLE = /['"$`\\]/;

/** The arguments of the `hadoop` command. */
export function streamingCommand(round: Round, options: CommandOptions): string[] {
  const { index, stage, files } = round;
  const settings = {
    "mapreduce.job.name": round.name,
    ...options.jobconf,
    ...requiredSettings(round),
  };
  const command = (stage: number) => taskCommand(`${files[0]} ${stage}`, options.nodeBin);
  const mapping =
    index === 0
      ? ["-inputformat", `${PACKAGE}.NLineInputFormat`, "-mapper", command(0)]
      : ["-mapper", "cat"];
  const isSorted = stage.shuffles && sortsValues(stage.shuffles);
  return [
    ...["jar", options.streamingJar],
    ...Object.entries(settings).flatMap(([key, value]) => ["-D", `${key}=${value}`]),
    ...["-files", files.join(",")],
    ...["-input", round.input, "-output", round.output, ...mapping],
    ...(stage.shuffles ? ["-reducer", command(index + 1)] : []),
    ...(isSorted ? ["-partitioner", `${PACKAGE}.KeyFieldBasedPartitioner`] : []),
  ];
}

/** What the tasks rely on, whatever the user or the cluster has set. */
function requiredSettings({ stage: { shuffles }, reducerCount }: Round) {
  return {
    "mapreduce.job.reduces": shuffles ? Math.min(reducerCount, maxReducersOf(shuffles)) : 0,
    "mapreduce.input.lineinputformat.linespermap": 1,
    "mapreduce.output.fileoutputformat.compress": false,
    // Lines are kept as they are. Otherwise one with no tab would gain one.
    [shuffles ? "stream.reduce.output" : "stream.map.output"]: "keyonlytext",
    "stream.num.map.output.key.fields": shuffles && sortsValues(shuffles) ? 2 : 1,
    "mapreduce.partition.keypartitioner.options": "-k1,1",
  };
}

/** Hadoop splits a command at spaces, except inside quotes, and knows no escapes. */
function taskCommand(args: string, nodeBin: string | undefined): string {
  const script = `--enable-source-maps ${args}`;
  if (nodeBin !== undefined) {
    if (UNQUOTABLE.test(nodeBin)) throw new UsageError("--node-bin cannot hold quotes, $ or \\.");
    return `/bin/sh -c 'exec "${nodeBin}" ${script}'`;
  }
  // Nodes often have Node where this machine does, and tasks get a bare PATH.
  const folder = dirname(process.execPath);
  const path = UNQUOTABLE.test(folder) ? "" : `PATH="${folder}:$PATH"; `;
  return `/bin/sh -c '${path}exec node ${script}'`;
}
