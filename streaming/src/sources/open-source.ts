import { statSync } from "node:fs";
import { UsageError } from "@windrow/core/errors";
import { type Duration, parseDuration } from "@windrow/core/time";
import type { Feed } from "./feed/feed.js";
import { kafkaSource } from "./kafka/kafka-source.js";
import type { KafkaOptions } from "./kafka/options.js";
import type { KafkaSourceOptions } from "./kafka/settings.js";
import type { SourceOpener } from "./source.js";
import { parseTcpAddress } from "./tcp/tcp-address.js";

export interface SourceOptions extends KafkaOptions {
  /** How long a file must stand still before a last line with no ending is read. Default `60s`. */
  readonly settle?: Duration;
  /** With `tcp://`, accepts senders at that address rather than connecting to it. */
  readonly listen?: boolean;
}

/**
 * Checks a source and its options, and picks its kind by its form: `-`, `tcp://`, `http(s)://`,
 * `kafka://`, or else a file, folder or glob. Each kind's code is loaded when it is opened.
 */
export function describeSource(
  source: string,
  options: SourceOptions & KafkaSourceOptions = {},
): SourceOpener {
  const settleMs = parseDuration(options.settle ?? "60s", "--settle");
  const scheme = /^([a-z][a-z0-9+]+):\/\//i.exec(source)?.[1]?.toLowerCase();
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

  if (scheme === "kafka") return kafkaSource(source, options);
  if (scheme === "tcp") {
    const address = parseTcpAddress(source);
    return feedOpener(async () => {
      const { listeningFeed, tcpFeed } = await import("./tcp/tcp-feed.js");
      return options.listen ? listeningFeed(address) : tcpFeed(address);
    });
  }
  if (scheme === "http" || scheme === "https") {
    return feedOpener(async () => new (await import("./http/http-feed.js")).HttpFeed(source));
  }
  if (source === "-" || source === "/dev/stdin" || isPipe(source)) {
    return feedOpener(async () => (await import("./pipe/pipe-feed.js")).pipeFeed(source));
  }
  if (scheme !== undefined && !scheme.endsWith("hdfs")) {
    throw new UsageError(
      `${scheme}:// is not a kind of source; give a path, -, or a tcp, http(s), kafka or webhdfs URL.`,
    );
  }
  return async (context) => {
    const { openDirectorySource } = await import("./directory/directory-source.js");
    return openDirectorySource(source, settleMs, context);
  };
}

function feedOpener(openFeed: () => Promise<Feed>): SourceOpener {
  return async (context) => {
    const { FeedSource } = await import("./feed/feed-source.js");
    return new FeedSource(await openFeed(), context);
  };
}

/** Such as the shell's `<(command)`. It has no size, so as a file it would seem empty. */
function isPipe(path: string): boolean {
  try {
    return statSync(path).isFIFO();
  } catch {
    return false;
  }
}
