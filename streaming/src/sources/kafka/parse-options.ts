import { UsageError } from "@windrow/core/errors";
import { parsePositiveDuration } from "@windrow/core/time";
import type { ReadingOptions } from "@windrow/formats/readings";
import { type Endpoint, parseEndpoint } from "./client/endpoint.js";
import type { KafkaOptions } from "./options.js";

export interface KafkaSourceOptions extends KafkaOptions {
  /** With `kafka`, lines are stamped with their record's timestamp instead of their arrival. */
  readonly time?: ReadingOptions["time"];
}

/** The options of a source, checked. */
export interface KafkaSettings {
  readonly endpoint: Endpoint;
  readonly startAt: "earliest" | "latest";
  readonly usesRecordTime: boolean;
  readonly allowDataLoss: boolean;
}

export interface GroupSettings {
  readonly name: string;
  readonly sessionTimeoutMs: number;
}

export function parseKafkaSettings(url: string, options: KafkaSourceOptions): KafkaSettings {
  const { startAt = "earliest", allowDataLoss = false, time } = options;
  if (startAt !== "earliest" && startAt !== "latest") {
    throw new UsageError(`--start-at is "${startAt}"; it must be earliest or latest.`);
  }
  if (options.group === undefined && options.sessionTimeout !== undefined) {
    throw new UsageError("--session-timeout needs --group.");
  }
  if (options.group !== undefined && options.mirrorGroup !== undefined) {
    throw new UsageError("--group is told the offsets itself, so leave out --mirror-group.");
  }
  const usesRecordTime = time === "kafka";
  return { endpoint: parseEndpoint(url, options), startAt, usesRecordTime, allowDataLoss };
}

export function parseGroupSettings({ group, sessionTimeout = "10s" }: KafkaOptions): GroupSettings {
  if (!group) throw new UsageError("--group needs a name.");
  return {
    name: group,
    sessionTimeoutMs: parsePositiveDuration(sessionTimeout, "--session-timeout"),
  };
}
