import { UsageError } from "@windrow/core/errors";
import type { SourceOpener } from "../source.js";
import { type KafkaSourceOptions, parseKafkaSettings } from "./parse-options.js";

/** Reads the whole topic of `kafka://host:port[,host:port]/topic`. Each partition is an input. */
export function kafkaSource(url: string, options: KafkaSourceOptions = {}): SourceOpener {
  const settings = parseKafkaSettings(url, options);
  const mirrorGroup = options.mirrorGroup ?? `windrow-${settings.endpoint.topic}`;
  return async (context) => {
    if (options.group !== undefined) {
      throw new UsageError("Only a stream into a lake can share a topic; leave out the group.");
    }
    const { SoleReaderMirror } = await import("./offset-mirror.js");
    const { openTopicSource } = await import("./topic-source.js");
    const mirror = new SoleReaderMirror(settings.endpoint, mirrorGroup, context.logger);
    return openTopicSource(settings, context, mirror);
  };
}
