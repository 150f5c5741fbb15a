import { countOf, formatCount } from "@windrow/core/wording";
import type { Command } from "commander";
import type { SimulateOptions } from "../../simulate/settings.js";
import type { SimulateSummary } from "../../simulate/simulate.js";
import { example, toNumber, toWholeNumber } from "../flags.js";
import { addKafkaLoginFlags } from "../kafka-flags.js";
import { stopSignal } from "../stop-signal.js";

export function defineSimulate(command: Command): void {
  command
    .description("make wind readings from a simulated sensor grid")
    .requiredOption("-o, --out <where>", "a folder, tcp://host:port, kafka://host:port/topic, or -")
    .option("--grid <size>", "sensors across and up (default: 1000x1000)")
    .option("--every <duration>", "the time between sweeps (default: 20s)")
    .option("--sweeps <count>", "how many (default: 12; with --live, no limit)", toWholeNumber)
    .option("--seed <number>", "the same seed gives the same wind (default: 1)", toWholeNumber)
    .option("--live", "pace sweeps by the clock, starting from the present")
    .option("--start <time>", "the first sweep's time (default: 2017-05-08T22:20:00Z)")
    .option("--missing <share>", "the share of readings with no value, such as 0.01", toNumber)
    .option("--bad <share>", "the share of readings that are garbled", toNumber)
    .option("--late <share>", "the share of readings that come with a later sweep", toNumber)
    .option("--late-by <duration>", "how much later (default: 3m)")
    .option("--partitions <count>", "for a Kafka topic that has to be made", toWholeNumber)
    .option("--per-message <count>", "readings in a Kafka message (default: 1000)", toWholeNumber);
  addKafkaLoginFlags(command)
    .addHelpText(
      "after",
      example(
        "windrow simulate --out sensors --grid 100x100 --sweeps 30",
        "windrow simulate --out tcp://localhost:9999 --grid 100x100 --every 1s --live",
      ),
    )
    .action(async (options: SimulateOptions) => {
      const { simulate } = await import("../../simulate/simulate.js");
      console.error(describe(await simulate({ ...options, signal: stopSignal() })));
    });
}

function describe({ sweeps, readings, ...faults }: SimulateSummary): string {
  const notes = Object.entries(faults)
    .filter(([, count]) => count > 0)
    .map(([fault, count]) => `${formatCount(count)} ${fault}`);
  const aside = notes.length > 0 ? ` (${notes.join(", ")})` : "";
  return `Wrote ${countOf(readings, "reading")} in ${countOf(sweeps, "sweep")}${aside}.`;
}
