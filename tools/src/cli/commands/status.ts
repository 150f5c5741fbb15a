import { formatDuration, formatTime } from "@windrow/core/time";
import { countOf, formatCount } from "@windrow/core/wording";
import type { LakeStatus, ShardStatus } from "@windrow/sinks/lake-status";
import type { Command } from "commander";
import { example } from "../flags.js";

const STALE_RANGES_SHOWN = 10;

export function defineStatus(command: Command): void {
  command
    .description("show a lake's settings, watermark, counts and stale windows")
    .argument("<lake>", "the lake's folder")
    .option("--json", "print one JSON object")
    .addHelpText("after", example("windrow status lake"))
    .action(async (lake: string, { json }: { json?: boolean }) => {
      const { lakeStatus } = await import("@windrow/sinks/lake-status");
      const status = await lakeStatus(lake);
      console.log(json ? JSON.stringify(status) : describe(status, lake));
    });
}

function describe(status: LakeStatus, lake: string): string {
  const { windowMs, slideMs, format, places, cell } = status.settings;
  const rows = [
    ["window", `${formatDuration(windowMs)}, sliding by ${formatDuration(slideMs)}`],
    ["format", format],
    ["places", `${places}s${cell === null ? "" : `, in cells of ${cell}`}`],
    ...status.shards.flatMap((shard) => shardRows(shard, status.shards.length > 1)),
    ...(["readings", "missing", "rejected", "late"] as const).map((name) => [
      name,
      formatCount(status[name]),
    ]),
    ...staleRows(status, lake),
  ];
  const width = Math.max(...rows.map(([label]) => label!.length));
  return rows.map(([label, text]) => `${label!.padEnd(width)}  ${text}`).join("\n");
}

function shardRows(status: ShardStatus, isOneOfMany: boolean): string[][] {
  const { shard, watermarkMs, latenessMs, heldBy, lastCommit } = status;
  const prefix = isOneOfMany ? `shard ${shard} ` : "";
  const time =
    watermarkMs === null
      ? "none yet"
      : `${formatTime(watermarkMs)} (lateness ${formatDuration(latenessMs)})`;
  const holder = heldBy === null ? "" : `, held back by ${heldBy}`;
  return [
    [`${prefix}watermark`, `${time}${holder}`],
    [`${prefix}last commit`, `number ${lastCommit.number}, at ${formatTime(lastCommit.timeMs)}`],
  ];
}

function staleRows({ stale, staleWindows, settings }: LakeStatus, lake: string): string[][] {
  if (staleWindows === 0) return [["stale", "no windows"]];
  const ranges = stale.slice(0, STALE_RANGES_SHOWN).map(({ fromMs, toMs }) => {
    return ["", `starting from ${formatTime(fromMs)} to ${formatTime(toMs - settings.slideMs)}`];
  });
  const more = stale.length - ranges.length;
  return [
    [
      "stale",
      `${countOf(staleWindows, "window")}; "windrow batch recompute ${lake}" corrects them`,
    ],
    ...ranges,
    ...(more > 0 ? [["", `and ${countOf(more, "more range")}, which --json lists`]] : []),
  ];
}
