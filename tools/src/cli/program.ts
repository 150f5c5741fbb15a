import { Command } from "commander";
import { defineBatch } from "./commands/batch.js";
import { defineCompact } from "./commands/compact.js";
import { defineDemo } from "./commands/demo.js";
import { defineHeatmap } from "./commands/heatmap.js";
import { defineReport } from "./commands/report.js";
import { defineRun } from "./commands/run.js";
import { defineServe } from "./commands/serve.js";
import { defineShell } from "./commands/shell.js";
import { defineSimulate } from "./commands/simulate.js";
import { defineSql } from "./commands/sql.js";
import { defineStatus } from "./commands/status.js";
import { defineStream } from "./commands/stream.js";
import { example } from "./flags.js";

const VERSION = "0.1.0";

/** Commands import their work only when they run, which keeps `--help` and start-up quick. */
export function createProgram(): Command {
  const program = new Command("windrow")
    .description("Sliding windows, MapReduce jobs and heat maps for sensor grids.")
    .version(VERSION)
    .enablePositionalOptions()
    .exitOverride()
    .addHelpText("after", example("windrow demo"));
  defineDemo(program.command("demo"));
  defineSimulate(program.command("simulate"));
  defineStream(program.command("stream"));
  defineStatus(program.command("status"));
  defineCompact(program.command("compact"));
  defineBatch(program.command("batch"));
  defineHeatmap(program.command("heatmap"));
  defineReport(program.command("report"));
  defineServe(program.command("serve"));
  defineSql(program.command("sql"));
  defineRun(program.command("run"));
  defineShell(program.command("shell"));
  return program;
}
