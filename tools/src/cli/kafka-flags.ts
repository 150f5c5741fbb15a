import { type Command, Option } from "commander";

/** The flags of `KafkaLogin`, for every command that reaches a broker. */
export function addKafkaLoginFlags(command: Command): Command {
  return command
    .optionsGroup("Kafka login (or WINDROW_KAFKA_TLS, WINDROW_KAFKA_PASSWORD and so on):")
    .option("--kafka-tls", "use TLS")
    .option("--kafka-ca <file>", "the authorities to trust, as PEM")
    .option("--kafka-cert <file>", "the client's certificate, as PEM")
    .option("--kafka-key <file>", "that certificate's private key, as PEM")
    .option("--kafka-sasl <mechanism>", "plain, scram-sha-256 or scram-sha-512")
    .option("--kafka-username <name>", "the user to log in as")
    .option("--kafka-password <text>", "prefer the variable: other users can see flags")
    .option("--kafka-timeout <duration>", "how long to retry (default: 3s at the start, 5m later)")
    .optionsGroup("Options:");
}

/** The flags of `KafkaOptions`. */
export function addKafkaFlags(command: Command): Command {
  const startAt = new Option("--start-at <end>", "where a new lake begins (default: earliest)");
  command
    .optionsGroup("Kafka:")
    .option("--group <name>", "share the topic and the lake with this group's other processes")
    .option("--session-timeout <duration>", "when a silent member is replaced (default: 10s)")
    .option("--mirror-group <name>", "where lag monitors find offsets (default: windrow-TOPIC)")
    .addOption(startAt.choices(["earliest", "latest"]))
    .option("--allow-data-loss", "go on past messages that expired unread or are corrupt");
  return addKafkaLoginFlags(command);
}
