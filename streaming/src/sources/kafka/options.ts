import type { Duration } from "@windrow/core/time";

export type SaslMechanism = "plain" | "scram-sha-256" | "scram-sha-512";

/**
 * How to reach the brokers and log in. What is left out is taken from the environment:
 * `kafkaPassword` from `WINDROW_KAFKA_PASSWORD`, and so on.
 */
export interface KafkaLogin {
  /** Use TLS. Any of the three files implies it. */
  readonly kafkaTls?: boolean;
  /** A PEM file with the authorities to trust, in place of Node's own. */
  readonly kafkaCa?: string;
  /** A PEM file with the client's certificate. */
  readonly kafkaCert?: string;
  /** A PEM file with that certificate's private key. */
  readonly kafkaKey?: string;
  readonly kafkaSasl?: SaslMechanism;
  readonly kafkaUsername?: string;
  readonly kafkaPassword?: string;
  /** How long to keep trying brokers that do not answer. Default: 3s at the start, 5m later. */
  readonly kafkaTimeout?: Duration;
}

export interface KafkaOptions extends KafkaLogin {
  /** Where a new lake begins to read. Default: `earliest`. */
  readonly startAt?: "earliest" | "latest";
  /** Go on past messages that expired unread or are corrupt. Each loss is noted in `rejected/`. */
  readonly allowDataLoss?: boolean;
  /** The consumer group that is told our offsets, for lag monitors. Default: `windrow-TOPIC`. */
  readonly mirrorGroup?: string;
  /** Share the topic's partitions, and the lake, with the other members of this consumer group. */
  readonly group?: string;
  /** How long a member may be silent before others take its partitions. Default: 10s. */
  readonly sessionTimeout?: Duration;
}
