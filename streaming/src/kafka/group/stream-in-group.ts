import { establishLake } from "@windrow/sinks/lake/settings";
import { runShard, type StreamPlan } from "../../grid/run-shard.js";
import type { StreamResult } from "../../grid/run-tally.js";
import { type KafkaSourceOptions, parseGroupSettings, parseKafkaSettings } from "../settings.js";
import { GroupMember } from "./group-member.js";
import { TrialReading } from "./trial-reading.js";

/** Streams this member's share of the topic. The result covers what this member did. */
export async function streamInGroup(
  plan: StreamPlan,
  url: string,
  options: KafkaSourceOptions,
): Promise<StreamResult> {
  const { lake, once, signal, logger } = plan;
  const settings = { ...plan.settings, writer: "group" } as const;
  const [kafka, group] = [parseKafkaSettings(url, options), parseGroupSettings(options)];
  const trial = new TrialReading(plan, kafka);
  try {
    await trial.look();
    if (once && !trial.hasPassed) {
      if (!signal.aborted) logger.warn("Found no reading, so nothing was written.");
      return plan.tally.result;
    }
    await new GroupMember(kafka, group, {
      lake,
      once,
      signal,
      logger,
      establishLake: () => establishLake(lake, settings),
      runShard: (work) =>
        runShard({ ...plan, settings, ...work, source: trial.before(work.source) }),
    }).run();
    return plan.tally.result;
  } finally {
    await trial.close();
  }
}
