import { RangeSet } from "@windrow/core/range-set";
import { establishLake } from "@windrow/sinks/lake/settings";
import { addCounts, NO_COUNTS } from "@windrow/sinks/lake/shards";
import { runShard, type StreamPlan, type StreamResult } from "../../grid/run-shard.js";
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
  const result = { ...NO_COUNTS, windows: 0, rows: 0 };
  const windowStarts = new RangeSet();

  /** Every shard writes its own part of a window, which counts once. */
  function onWindow(startMs: number): void {
    if (windowStarts.firstFrom(startMs) !== startMs) result.windows++;
    windowStarts.add({ fromMs: startMs, toMs: startMs + settings.slideMs });
  }
  function onEnd(ofShard: StreamResult): void {
    Object.assign(result, addCounts(result, ofShard), { rows: result.rows + ofShard.rows });
  }

  await new GroupMember(parseKafkaSettings(url, options), parseGroupSettings(options), {
    lake,
    once,
    signal,
    logger,
    establishLake: () => establishLake(lake, settings),
    runShard: (work) => runShard({ ...plan, settings, onWindow, onEnd, ...work }),
  }).run();
  return result;
}
