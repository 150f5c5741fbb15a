import { readFileSync } from "node:fs";
import type { ConnectionOptions } from "node:tls";
import { codeOf, UsageError } from "@windrow/core/errors";
import { parseDuration } from "@windrow/core/time";
import type { KafkaLogin, SaslMechanism } from "../options.js";

export interface BrokerAddress {
  readonly host: string;
  readonly port: number;
}

export interface Sasl {
  readonly mechanism: SaslMechanism;
  readonly username: string;
  readonly password: string;
}

/** A topic and all it takes to reach it. It holds secrets: never print or store it. */
export interface Endpoint {
  readonly seeds: readonly BrokerAddress[];
  readonly topic: string;
  readonly tls: ConnectionOptions | undefined;
  readonly sasl: Sasl | undefined;
  /** How long to keep trying, before anything has worked and after. */
  readonly retryLimitMs: { readonly atStart: number; readonly later: number };
}

type Environment = Readonly<Record<string, string | undefined>>;

const DEFAULT_PORT = 9092;
const DEFAULT_RETRY_LIMIT_MS = { atStart: 3000, later: 300_000 };
const MECHANISMS: readonly SaslMechanism[] = ["plain", "scram-sha-256", "scram-sha-512"];
const TOPIC_URL = /^kafka:\/\/([^/]+)\/([\w.-]{1,249})\/?$/i;
const HOST_AND_PORT = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::(\d+))?$/i;

export function parseEndpoint(
  url: string,
  login: KafkaLogin,
  environment: Environment = process.env,
): Endpoint {
  return {
    ...parseUrl(url),
    tls: parseTls(login, environment),
    sasl: parseSasl(login, environment),
    retryLimitMs: parseRetryLimit(login, environment),
  };
}

export function formatAddress({ host, port }: BrokerAddress): string {
  return host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
}

function parseUrl(url: string): Pick<Endpoint, "seeds" | "topic"> {
  if (/[@?]/.test(url)) {
    // The URL is not repeated, because this is where a password would be.
    throw new UsageError(
      "A Kafka URL takes no login or parameters, because it is printed and stored; use the --kafka-* flags or WINDROW_KAFKA_* variables.",
    );
  }
  const [, hosts = "", topic] = TOPIC_URL.exec(url) ?? [];
  const seeds = hosts.split(",").map(parseAddress);
  if (topic && seeds.every((seed) => seed !== undefined)) return { seeds, topic };
  throw new UsageError(
    `"${url}" does not name brokers and one topic; write kafka://host:port[,host:port]/topic.`,
  );
}

function parseAddress(text: string): BrokerAddress | undefined {
  const [, ipv6, name, digits] = HOST_AND_PORT.exec(text) ?? [];
  const host = ipv6 ?? name;
  const port = Number(digits ?? DEFAULT_PORT);
  return host && port >= 1 && port <= 65_535 ? { host, port } : undefined;
}

function parseTls(login: KafkaLogin, environment: Environment): ConnectionOptions | undefined {
  const ca = readPem(login.kafkaCa ?? environment.WINDROW_KAFKA_CA, "--kafka-ca");
  const cert = readPem(login.kafkaCert ?? environment.WINDROW_KAFKA_CERT, "--kafka-cert");
  const key = readPem(login.kafkaKey ?? environment.WINDROW_KAFKA_KEY, "--kafka-key");
  if (!cert !== !key) throw new UsageError("--kafka-cert and --kafka-key go together; give both.");
  const isAsked = login.kafkaTls ?? parseSwitch(environment.WINDROW_KAFKA_TLS);
  return isAsked || ca || cert ? { ca, cert, key } : undefined;
}

function parseSwitch(text = ""): boolean {
  if (/^(1|true|yes|on)$/i.test(text)) return true;
  if (/^(0|false|no|off|)$/i.test(text)) return false;
  throw new UsageError(`WINDROW_KAFKA_TLS is "${text}"; set it to true or false.`);
}

function readPem(path: string | undefined, flag: string): string | undefined {
  if (!path) return undefined;
  if (path.includes("-----BEGIN")) {
    throw new UsageError(`${flag} takes the path of a PEM file, not its contents.`);
  }
  let text: string;
  try {
    text = readFileSync(path, "utf8");
  } catch (error) {
    throw new UsageError(`${flag} is ${path}, which cannot be read (${codeOf(error)}).`);
  }
  if (text.includes("-----BEGIN")) return text;
  throw new UsageError(`${flag} is ${path}, which is not PEM; convert it with openssl or keytool.`);
}

function parseSasl(login: KafkaLogin, environment: Environment): Sasl | undefined {
  const name = login.kafkaSasl ?? environment.WINDROW_KAFKA_SASL;
  const username = login.kafkaUsername ?? environment.WINDROW_KAFKA_USERNAME;
  const password = login.kafkaPassword ?? environment.WINDROW_KAFKA_PASSWORD;
  if (!name && !username && !password) return undefined;
  // There is no default, which might send a password in the clear where SCRAM was meant.
  const mechanism = MECHANISMS.find((known) => known === name?.toLowerCase());
  if (!mechanism) {
    throw new UsageError(`A Kafka login needs --kafka-sasl, one of ${MECHANISMS.join(", ")}.`);
  }
  if (username && password) return { mechanism, username, password };
  throw new UsageError(
    "--kafka-sasl needs a user and a password; set WINDROW_KAFKA_USERNAME and WINDROW_KAFKA_PASSWORD.",
  );
}

function parseRetryLimit(login: KafkaLogin, environment: Environment): Endpoint["retryLimitMs"] {
  const timeout = login.kafkaTimeout ?? (environment.WINDROW_KAFKA_TIMEOUT || undefined);
  if (timeout === undefined) return DEFAULT_RETRY_LIMIT_MS;
  const timeoutMs = parseDuration(timeout, "--kafka-timeout");
  return { atStart: timeoutMs, later: timeoutMs };
}
