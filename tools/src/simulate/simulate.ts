import { setTimeout as sleep } from "node:timers/promises";
import { openSink } from "./outputs.js";
import { type SimulateOptions, simulatorSettings } from "./settings.js";
import { Simulator } from "./simulator.js";

export interface SimulateSummary {
  readonly sweeps: number;
  /** The sound readings, late ones included. */
  readonly readings: number;
  readonly missing: number;
  readonly bad: number;
  readonly late: number;
}

/** Sends simulated wind readings to a folder, a socket, a Kafka topic or standard output. */
export async function simulate(options: SimulateOptions): Promise<SimulateSummary> {
  const { live, signal } = options;
  const settings = simulatorSettings(options);
  const simulator = new Simulator(settings);
  const sink = await openSink(options);
  let sweeps = 0;
  try {
    const beganMs = performance.now();
    for (const sweep of simulator.sweeps()) {
      if (live) await pauseUntil(beganMs + sweeps * settings.everyMs, signal);
      if (signal?.aborted) break;
      await sink.send(sweep);
      sweeps++;
    }
  } finally {
    await sink.close();
  }
  return { sweeps, ...simulator.counts };
}

async function pauseUntil(dueMs: number, signal?: AbortSignal): Promise<void> {
  const longestTimerMs = 2 ** 31 - 1;
  while (performance.now() < dueMs && !signal?.aborted) {
    const pauseMs = Math.min(Math.max(dueMs - performance.now(), 1), longestTimerMs);
    await sleep(pauseMs, undefined, { signal }).catch(() => {});
  }
}
