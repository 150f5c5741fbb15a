import { codeOf, messageOf, WindrowError } from "@windrow/core/errors";
import { type Endpoint, formatAddress } from "./endpoint.js";

/** The fields that kafkajs adds to its errors. */
interface KafkaJsError extends Error {
  readonly retriable?: boolean;
  readonly type?: string;
  readonly broker?: string;
  readonly errors?: readonly unknown[];
}

const UNTRUSTED_CERTIFICATE = /CERT_|SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)/;
const BROKEN_CONNECTION =
  /Connection error|Closed connection|Not connected|Failed to connect|time/i;
const UNREACHABLE = /ECONNREFUSED|ENOTFOUND|EAI_AGAIN|E(HOST|NET)UNREACH|ETIMEDOUT/;

/** The protocol's name for an error, such as `REBALANCE_IN_PROGRESS`. */
export function typeOf(error: unknown): string | undefined {
  const { type, errors } = error as KafkaJsError;
  return errors?.[0] ? typeOf(errors[0]) : type;
}

/** Whether the same request may succeed later, as it does once a broker is back. */
export function isRetriable(error: unknown): boolean {
  if (UNTRUSTED_CERTIFICATE.test(codeOf(error) ?? "")) return false;
  if (isLoginError(error)) return !isRefusedLogin(error);
  return (error as KafkaJsError).retriable === true;
}

/** A kafkajs error as one the user can act on. Any other error is given back as it is. */
export function explain(error: unknown, endpoint: Endpoint): unknown {
  if (!(error instanceof Error && error.name.startsWith("KafkaJS"))) return error;
  return new WindrowError(sentenceFor(error, endpoint));
}

function sentenceFor(error: KafkaJsError, { seeds, topic, sasl, tls }: Endpoint): string {
  const addresses = seeds.map(formatAddress);
  const kafka = `Kafka at ${addresses.join(",")}`;
  const code = codeOf(error) ?? "";
  const type = typeOf(error);
  if (isRefusedLogin(error) || type === "UNSUPPORTED_SASL_MECHANISM") {
    return `${kafka} refused the ${sasl?.mechanism} login; check --kafka-sasl, the user name and the password.`;
  }
  if (type === "ILLEGAL_SASL_STATE") {
    return `${kafka} takes no login on that port; leave out --kafka-sasl, or use its SASL port.`;
  }
  if (type === "UNKNOWN_TOPIC_OR_PARTITION") {
    return `${kafka} has no topic "${topic}"; check the name, or create the topic first.`;
  }
  if (type === "INCONSISTENT_GROUP_PROTOCOL") {
    return `On ${kafka}, that group belongs to consumers other than Windrow; give --group another name.`;
  }
  if (type === "INVALID_SESSION_TIMEOUT") {
    return `${kafka} does not allow that --session-timeout; brokers allow 6s to 30m by default.`;
  }
  if (type?.endsWith("_AUTHORIZATION_FAILED")) {
    const resource = type.startsWith("TOPIC")
      ? `topic "${topic}"`
      : type.split("_")[0]!.toLowerCase();
    return `${kafka} denies this user the use of the ${resource}; have its ACLs changed.`;
  }
  if (type) return `${kafka} answered ${type} for topic "${topic}": ${reasonOf(error)}.`;
  if (UNTRUSTED_CERTIFICATE.test(code)) {
    return `The certificate of ${kafka} is not trusted (${reasonOf(error)}); give its authority with --kafka-ca, and use a host name it covers.`;
  }
  if (UNREACHABLE.test(code) || /timeout|timed out/i.test(error.message)) {
    const isAdvertised = error.broker && !seeds.some((s) => `${s.host}:${s.port}` === error.broker);
    return isAdvertised
      ? `${kafka} sent us on to ${error.broker}, which cannot be reached (${reasonOf(error)}); check that this broker is up, and its advertised.listeners.`
      : `${kafka} cannot be reached (${reasonOf(error)}); check that the broker is up and the address is right.`;
  }
  const wish = tls ? "no TLS, or a client certificate" : "TLS (--kafka-tls)";
  return `${kafka} broke off the connection (${reasonOf(error)}); check that the broker is up, and whether that port wants ${wish} or a login (--kafka-sasl).`;
}

/** The cause alone, to go in brackets. */
export function reasonOf(error: unknown): string {
  const [firstLine] = messageOf((error as KafkaJsError).errors?.[0] ?? error).split("\n");
  const reason = firstLine!.replace(/^Connection error: ?/, "").replace(/[. ]+$/, "");
  return reason || (codeOf(error) ?? "no reason given");
}

function isLoginError(error: unknown): boolean {
  return error instanceof Error && error.name === "KafkaJSSASLAuthenticationError";
}

/** kafkajs reports a connection that breaks during a login as a failed login too. */
function isRefusedLogin(error: unknown): boolean {
  return isLoginError(error) && !BROKEN_CONNECTION.test(messageOf(error));
}
