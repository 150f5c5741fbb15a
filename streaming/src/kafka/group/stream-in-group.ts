import { establishLake } from "@windrow/sinks/lake/settings";
import { runShard, type StreamPlan } from "../../grid/run-shard.js";
import type { StreamResult } from "../../grid/run-tally.js";
import { type KafkaSourceOptions, parseGroupSettings, parseKafkaSettings } from "../settings.js";
import { GroupMember } from "./group-member.js";

/** Streams this member's share of the topic. The result covers what this member did. */
export async function streamInGroup(
  plan: StreamPlan,
  url: string,
  options: KafkaSourceOptions,
): Promise<StreamResult> {
  const { lake, once, signal, logger } = plan;
  const settings = { ...plan.settings, writer: "group" } as const;
  await new GroupMember(parseKafkaSettings(url, options), parseGroupSettings(options), {
    lake,
    once,
    signal,
    logger,
    establishLake: () => establishLake(lake, settings),
    runShard: (work) => runShard({ ...plan, settings, ...work }),
  }).run();
  return plan.tally.result;
}
