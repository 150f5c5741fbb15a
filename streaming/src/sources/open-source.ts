import { statSync } from "node:fs";
import { UsageError } from "@windrow/core/errors";
import { type Duration, parseDuration } from "@windrow/core/time";
import { schemeOf } from "@windrow/sinks/stores";
import type { Feed } from "./feed/feed.js";
import { kafkaSource } from "./kafka/kafka-source.js";
import type { KafkaOptions } from "./kafka/options.js";
import type { KafkaSourceOptions } from "./kafka/parse-options.js";
import type { SourceOpener } from "./source.js";
import { parseTcpAddress } from "./tcp/tcp-address.js";

export interface SourceOptions extends KafkaOptions {
  /** How long a file must stand still before a last line with no ending is read. Default `60s`. */
  readonly settle?: Duration;
  /** With `tcp://`, accepts senders at that address rather than connecting to it. */
  readonly listen?: boolean;
}

type Describe = (source: string, options: SourceOptions & KafkaSourceOptions) => SourceOpener;

/** By scheme. Each checks its source at once, and loads its code when it is opened. */
const SOURCES: Readonly<Record<string, Describe>> = {
  hdfs: directorySource,
  webhdfs: directorySource,
  swebhdfs: directorySource,
  kafka: kafkaSource,
  tcp: tcpSource,
  http: httpSource,
  https: httpSource,
};

/** Checks a source and its options, and picks its kind by its form. */
export function describeSource(
  source: string,
  options: SourceOptions & KafkaSourceOptions = {},
): SourceOpener {
  parseSettle(options);
  const scheme = schemeOf(source);
  if (options.listen && scheme !== "tcp") {
    throw new UsageError("--listen needs a source such as tcp://localhost:9999.");
  }
  if (options.group !== undefined && scheme !== "kafka") {
    throw new UsageError("--group needs a source such as kafka://localhost:9092/topic.");
  }
  if (options.time === "kafka" && scheme !== "kafka") {
    throw new UsageError("--time kafka needs a kafka:// source; for others, use --time arrival.");
  }
  if (source === "") throw new UsageError("The source is empty; give a path, a URL or -.");

  if (scheme === undefined)
    return isPipe(source) ? pipeSource(source) : directorySource(source, options);
  if (Object.hasOwn(SOURCES, scheme)) return SOURCES[scheme]!(source, options);
  throw new UsageError(
    `${scheme}:// is not a kind of source; give a path, -, or a tcp, http(s), kafka or webhdfs URL.`,
  );
}

function directorySource(source: string, options: SourceOptions): SourceOpener {
  return async (context) => {
    const { openDirectorySource } = await import("./directory/directory-source.js");
    return openDirectorySource(source, parseSettle(options), context);
  };
}

function tcpSource(source: string, { listen }: SourceOptions): SourceOpener {
  const address = parseTcpAddress(source);
  return feedOpener(async () => {
    const { listeningFeed, tcpFeed } = await import("./tcp/tcp-feed.js");
    return listen ? listeningFeed(address) : tcpFeed(address);
  });
}

function httpSource(source: string): SourceOpener {
  return feedOpener(async () => new (await import("./http/http-feed.js")).HttpFeed(source));
}

function pipeSource(source: string): SourceOpener {
  return feedOpener(async () => (await import("./pipe/pipe-feed.js")).pipeFeed(source));
}

function parseSettle({ settle = "60s" }: SourceOptions): number {
  return parseDuration(settle, "--settle");
}

function feedOpener(openFeed: () => Promise<Feed>): SourceOpener {
  return async (context) => {
    const { FeedSource } = await import("./feed/feed-source.js");
    return new FeedSource(await openFeed(), context);
  };
}

/** Standard input, or one such as the shell's `<(command)`. It has no size, so as a file it would seem empty. */
function isPipe(path: string): boolean {
  if (path === "-" || path === "/dev/stdin") return true;
  try {
    return statSync(path).isFIFO();
  } catch {
    return false;
  }
}
