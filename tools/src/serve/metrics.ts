import type { LakeStatus, ShardStatus } from "@windrow/sinks/lake-status";
import { Counter, Gauge, Registry } from "prom-client";

export const METRICS_CONTENT_TYPE = Registry.PROMETHEUS_CONTENT_TYPE;

const COUNTERS = {
  readings: "Readings accepted, late ones included.",
  missing: "Lines whose value was missing.",
  rejected: "Lines that could not be read.",
  late: "Readings that came after one of their windows was final.",
};

/** Each is in milliseconds here, or null where a shard has none yet. */
const SHARD_TIMES: Record<string, { help: string; of(shard: ShardStatus): number | null }> = {
  watermark_timestamp: { help: "The watermark.", of: (shard) => shard.watermarkMs },
  watermark_lag: {
    help: "How far the watermark is behind the clock.",
    of: ({ watermarkMs }) => (watermarkMs === null ? null : Date.now() - watermarkMs),
  },
  last_commit_timestamp: {
    help: "When the last commit was made.",
    of: (shard) => shard.lastCommit.timeMs,
  },
  commit_duration: {
    help: "How long the last commit took.",
    of: (shard) => shard.lastCommit.durationMs,
  },
};

/** Prometheus' text format. The figures are the lake's own, so they outlast any restart. */
export function formatMetrics(status: LakeStatus | undefined): Promise<string> {
  const registry = new Registry();
  const registers = [registry];
  for (const [count, help] of Object.entries(COUNTERS)) {
    const counter = new Counter({ name: `windrow_${count}_total`, help, registers });
    counter.inc(status?.[count as keyof typeof COUNTERS] ?? 0);
  }
  const help = "Final windows that lack late readings, until recompute runs.";
  new Gauge({ name: "windrow_stale_windows", help, registers }).set(status?.staleWindows ?? 0);
  for (const [time, { help, of }] of Object.entries(SHARD_TIMES)) {
    const name = `windrow_${time}_seconds`;
    const gauge = new Gauge({ name, help, labelNames: ["shard"], registers });
    for (const shard of status?.shards ?? []) {
      const ms = of(shard);
      if (ms !== null) gauge.set({ shard: shard.shard }, ms / 1000);
    }
  }
  return registry.metrics();
}
