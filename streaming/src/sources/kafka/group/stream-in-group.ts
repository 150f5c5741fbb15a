import { establishLake } from "@windrow/sinks/lake";
import { runShard } from "../../../grid/shard-stream.js";
import type { StreamResult } from "../../../grid/stream-counters.js";
import type { StreamPlan } from "../../../grid/stream-plan.js";
import {
  type KafkaSourceOptions,
  parseGroupSettings,
  parseKafkaSettings,
} from "../parse-options.js";
import { GroupMember } from "./group-member.js";
import { TopicProbe } from "./topic-probe.js";

/** Streams this member's share of the topic. The result covers what this member did. */
export async function streamInGroup(
  plan: StreamPlan,
  url: string,
  options: KafkaSourceOptions,
): Promise<StreamResult> {
  const { lake, once, signal, logger } = plan;
  const settings = { ...plan.settings, writer: "group" } as const;
  const [kafka, group] = [parseKafkaSettings(url, options), parseGroupSettings(options)];
  const probe = new TopicProbe(plan, kafka);
  try {
    await probe.look();
    if (once && !probe.hasPassed) {
      if (!signal.aborted) logger.warn("Found no reading, so nothing was written.");
      return plan.counters.result;
    }
    await new GroupMember(kafka, group, {
      lake,
      once,
      signal,
      logger,
      establishLake: () => establishLake(lake, settings),
      runShard: (work) =>
        runShard({ ...plan, settings, ...work, source: probe.before(work.source) }),
    }).run();
    return plan.counters.result;
  } finally {
    await probe.close();
  }
}
