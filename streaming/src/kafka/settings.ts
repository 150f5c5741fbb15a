import { UsageError } from "@windrow/core/errors";
import { type Endpoint, parseEndpoint } from "./client/endpoint.js";
import type { KafkaOptions } from "./options.js";

export interface KafkaSourceOptions extends KafkaOptions {
  /** With `kafka`, lines are stamped with their record's timestamp instead of their arrival. */
  readonly time?: string | readonly string[];
}

/** The options of a source, checked. */
export interface KafkaSettings {
  readonly endpoint: Endpoint;
  readonly startAt: "earliest" | "latest";
  readonly usesRecordTime: boolean;
  readonly allowDataLoss: boolean;
}

export function parseKafkaSettings(url: string, options: KafkaSourceOptions): KafkaSettings {
  const { startAt = "earliest", allowDataLoss = false, time } = options;
  if (startAt !== "earliest" && startAt !== "latest") {
    throw new UsageError(`--start-at is "${startAt}"; it must be earliest or latest.`);
  }
  const usesRecordTime = String(time) === "kafka";
  return { endpoint: parseEndpoint(url, options), startAt, usesRecordTime, allowDataLoss };
}
