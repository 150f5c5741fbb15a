import { UsageError } from "@windrow/core/errors";
import { stderrLogger } from "@windrow/core/logger";
import { countOf, formatCount } from "@windrow/core/wording";
import type { StreamOptions, StreamResult } from "@windrow/streaming/stream";
import { type Command, Option } from "commander";
import { collect, example, toNumber, toWholeNumber } from "../flags.js";
import { addKafkaFlags } from "../kafka-flags.js";
import { withProgress } from "../progress-line.js";
import { stopSignal } from "../stop-signal.js";

interface Flags extends StreamOptions {
  readonly json?: boolean;
  readonly serve?: boolean;
  readonly port?: number;
}

export function defineStream(command: Command): void {
  command
    .description("compute each place's variability over a sliding window, into a lake")
    .argument(
      "<source>",
      "a file, folder or glob, -, or a kafka://, tcp://, http(s):// or webhdfs:// URL",
    )
    .requiredOption("-o, --out <lake>", "the lake's folder")
    .option("--once", "read what is there, then exit")
    .option("--window <duration>", "the length of a window (default: 2m)")
    .option("--slide <duration>", "the time between windows (default: 20s)")
    .option("--lateness <duration>", "how long a window waits for stragglers (default: one slide)")
    .addOption(
      new Option("--format <name>", "of the window parts (default: parquet)").choices([
        "parquet",
        "json",
      ]),
    )
    .option("--part-per-window", "write a file for each window, and never pack small ones")
    .option("--idle-flush <duration>", "write the open windows after this long without a reading")
    .option("--retain <duration>", "prune what is this much older than the watermark")
    .option(
      "--workers <count>",
      "threads to use (default: one for each core, up to 8)",
      toWholeNumber,
    )
    .option("--serve", "also show the lake on a live page, as windrow serve does")
    .option("--port <number>", "of that page (default: 8080)", toWholeNumber)
    .option("--json", "end with the counts as one JSON object");
  addReadingFlags(command);
  addSourceFlags(command);
  command
    .addHelpText(
      "after",
      example(
        "windrow stream incoming/ --out lake --once",
        "windrow stream kafka://localhost:9092/wind --out lake --window 10m --slide 1m",
      ),
    )
    .action(run);
}

async function run(source: string, { json, serve, port, ...options }: Flags): Promise<void> {
  if (port !== undefined && !serve) throw new UsageError("--port needs --serve.");
  const signal = stopSignal();
  if (!options.once) await steadyHeap();
  const { stream } = await import("@windrow/streaming/stream");
  const server = serve ? await startServer(options.out, port) : undefined;
  try {
    const result = await withProgress((logger) => stream(source, { ...options, signal, logger }));
    console.log(json ? JSON.stringify(result) : summarize(result));
  } finally {
    await server?.close();
  }
}

/**
 * V8 would reach its full young generation in steps, and let garbage pile up for hours, which looks like a
 * leak. With these, the memory that a stream has after a minute is about the memory that it keeps.
 * Changing any flag makes Node compile its own modules afresh, which slows a short run.
 */
async function steadyHeap(): Promise<void> {
  const { setFlagsFromString } = await import("node:v8");
  setFlagsFromString("--semi-space-growth-factor=16");
  setFlagsFromString("--heap-growing-percent=25");
}

async function startServer(lake: string, port: number | undefined) {
  const { serve } = await import("../../serve/serve.js");
  const server = await serve({ lake, port, waitForLake: true, logger: stderrLogger });
  stderrLogger.info(`The live page is at ${server.url}`);
  return server;
}

export function summarize({ readings, windows, rows, ...faults }: StreamResult): string {
  const noted = Object.entries(faults).map(([fault, count]) => `${formatCount(count)} ${fault}`);
  return (
    `Read ${countOf(readings, "reading")} (${noted.join(", ")}) and wrote ` +
    `${countOf(windows, "window")} with ${countOf(rows, "row")}.`
  );
}

/** The flags of `SourceOptions`, Kafka's included. */
function addSourceFlags(command: Command): Command {
  command
    .option(
      "--settle <duration>",
      "read a file's unended last line once it has stood still this long (default: 60s)",
    )
    .option("--listen", "accept senders at the tcp:// address rather than connecting to it");
  return addKafkaFlags(command);
}

/** Adds the flags that say how input is read. Parsed, they are a `ReadingOptions`. */
function addReadingFlags(command: Command): Command {
  return command
    .optionsGroup("Reading the input (a COL is a name, a position from 1, or a JSON path):")
    .option("--time <col>", "the time's column, or DATE,TIME; or `arrival`; or `kafka`")
    .option("--time-format <format>", 'such as "dd/MM/yyyy HH:mm", or an epoch unit: s, ms, us, ns')
    .option("--timezone <zone>", "the zone of times that name none (default: UTC)")
    .option("--x <col>", "the column of x or longitude")
    .option("--y <col>", "the column of y or latitude")
    .option("--cell <size>", "snap coordinates to multiples of this size", toNumber)
    .option("--sensor <col>", "the column that names each sensor, to use as the place")
    .option("--locations <file>", "a table of sensors and their positions")
    .option("--value <col>", "the value's column, or U,V for a vector's magnitude")
    .option("--where <col=value>", "read only the records that match; may be repeated", collect)
    .option("--missing <text...>", "values that stand for no reading, such as -999")
    .option("--parser <file>", "a TypeScript or JavaScript function from a line to readings")
    .optionsGroup("Options:");
}
