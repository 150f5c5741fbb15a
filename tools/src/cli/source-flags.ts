import type { Command } from "commander";
import { addKafkaFlags } from "./kafka-flags.js";

/** The flags of `SourceOptions`, Kafka's included. */
export function addSourceFlags(command: Command): Command {
  command
    .option(
      "--settle <duration>",
      "read a file's unended last line once it has stood still this long (default: 60s)",
    )
    .option("--listen", "accept senders at the tcp:// address rather than connecting to it");
  return addKafkaFlags(command);
}
