import { type Command, Option } from "commander";
import { collect, example, toWholeNumber } from "../flags.js";

const JOBS = `
Jobs:
  max, min, mean, stddev  one statistic of variability, or of --field COL; stddev takes --sample
  stats                   count, max, mean, min and stddev, in one pass
  combine                 each place's mean; --using max|min for others
  recompute               rebuild a lake's final windows from its readings, late ones included
  kmeans                  cluster places by their daily profile; -k sets how many clusters
  FILE.ts, FILE.js        a Job class of your own
"windrow batch JOB --help" lists a job's own options too.`;

export function defineBatch(command: Command): void {
  command
    .description("run a MapReduce job over a lake, part files or text")
    .usage("[options] <job> <input...>")
    .argument("[job]", "one of the jobs below")
    .argument("[input...]", "lakes, folders, globs or files; - is standard input")
    .addOption(
      new Option("-r, --runner <name>", "where to run")
        .choices(["inline", "threads", "hadoop"])
        .default("threads"),
    )
    .option("-o, --output-dir <dir>", "write part-00000… and _SUCCESS there, and print nothing")
    .option("--overwrite", "let -o replace an earlier job's output")
    .option("--from <time>", "skip the rows before this time")
    .option("--to <time>", "skip the rows from this time on")
    .option("--workers <n>", "threads (default: one a core, up to 8)", toWholeNumber)
    .option("-q, --quiet", "show no progress or counters")
    .optionsGroup("With -r hadoop:")
    .option("-D, --jobconf <key=value>", "a Hadoop setting; may be repeated", collect)
    .option("--hadoop-bin <path>", "the hadoop command (default: in HADOOP_HOME, or on PATH)")
    .option("--hadoop-streaming-jar <path>", "(default: found under HADOOP_HOME)")
    .option("--hadoop-tmp-dir <path>", "for temporary files on HDFS (default: /tmp/windrow-USER)")
    .option("--node-bin <path>", "Node on the cluster's nodes (default: this one, or on PATH)")
    .option("--webhdfs <host:port>", "the NameNode's HTTP address (default: ask Hadoop)")
    // A job declares options of its own, so the help and the unknown ones wait until it is loaded.
    .helpOption(false)
    .optionsGroup("Options:")
    .option("-h, --help", "display help for command")
    .allowUnknownOption()
    .addHelpText("after", JOBS)
    .addHelpText(
      "after",
      example(
        "windrow batch stats lake",
        "windrow batch combine lake --using max -o gusts",
        "windrow batch ./word-count.ts books/ -r hadoop -o counts",
      ),
    )
    .action(async () => {
      if (command.args.length === 0 && command.opts().help) command.help();
      const { runBatchCommand } = await import("../batch/run-command.js");
      await runBatchCommand(command);
    });
}
