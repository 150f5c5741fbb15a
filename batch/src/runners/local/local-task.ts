import type { Counters } from "../../counters.js";
import type { LineFormat } from "../../encoding/lines.js";
import { reading } from "../../inputs/read-splits.js";
import type { JobInput } from "../../inputs/splits.js";
import type { ReadyJob } from "../../job-source.js";
import { type Partition, readPartition } from "../../shuffle/partitions.js";
import { type Run, RunWriter } from "../../shuffle/runs.js";
import { ScratchFile } from "../../shuffle/scratch-file.js";
import { LineSink } from "../../tasks/line-sink.js";
import { reducing, Task } from "../../tasks/task.js";
import type { OutputPart } from "../runner.js";

export interface LocalTask {
  readonly stage: number;
  readonly input: JobInput | Partition;
  readonly output: LineFormat;
  /** A new file, for the task's runs or its lines. */
  readonly path: string;
  readonly bufferBytes: number;
}

export interface LocalResult {
  readonly runs: readonly Run[];
  readonly part: OutputPart;
  readonly counters: Counters;
}

/** `onRead` is given the number of bytes as they are read, and may throw to stop the task. */
export async function runLocalTask(
  job: ReadyJob,
  { stage, input, output, path, bufferBytes }: LocalTask,
  onRead: (sizeBytes: number) => void,
): Promise<LocalResult> {
  const task = new Task(job, stage);
  const file = new ScratchFile(path);
  const writer = new RunWriter(file);
  const feed =
    "splits" in input
      ? reading(input, onRead)
      : reducing(readPartition(input, new ScratchFile(`${path}-merged`), onRead));
  const sink = task.stage.shuffles
    ? task.shuffleInto(writer, bufferBytes)
    : new LineSink(output, (bytes) => file.append(bytes));
  const counters = await task.run(feed, sink);
  return { runs: writer.runs, part: { location: path, sizeBytes: file.sizeBytes }, counters };
}
