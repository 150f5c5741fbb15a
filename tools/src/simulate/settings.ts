import { UsageError } from "@windrow/core/errors";
import {
  type Duration,
  floorTo,
  type Instant,
  parseInstant,
  parsePositiveDuration,
} from "@windrow/core/time";
import { formatCount } from "@windrow/core/wording";
import type { KafkaLogin } from "@windrow/streaming/kafka-options";
import type { SimulatorSettings } from "./simulator.js";
import type { Grid } from "./wind-field.js";

export interface SimulateOptions extends KafkaLogin {
  /** A folder, `tcp://host:port`, `kafka://host:port/topic`, or `-` for standard output. */
  readonly out: string;
  /** Sensors across and up. Default `1000x1000`. */
  readonly grid?: string;
  /** The time between sweeps. Default `20s`. */
  readonly every?: Duration;
  /** Default 12, or with `live` no limit. */
  readonly sweeps?: number;
  /** Default 1. */
  readonly seed?: number;
  /** Paces sweeps by the clock. */
  readonly live?: boolean;
  /** The time of the first sweep. Default 2017-05-08T22:20:00Z, or with `live` the present. */
  readonly start?: Instant;
  /** The share of readings, from 0 to 1, that have an empty value. */
  readonly missing?: number;
  /** The share of readings whose value is garbled. */
  readonly bad?: number;
  /** The share of readings that come with a later sweep. */
  readonly late?: number;
  /** How much later. Default `3m`. */
  readonly lateBy?: Duration;
  /** How many partitions a Kafka topic gets if it has to be made. Default: the broker's. */
  readonly partitions?: number;
  /** How many readings a Kafka message holds at most. Default 1000. */
  readonly perMessage?: number;
  /** Stops the simulation after the sweep in hand. */
  readonly signal?: AbortSignal;
}

const FIXED_START = "2017-05-08T22:20:00Z";
const MAX_SENSORS = 100_000_000;
const MAX_SIDE = 1_000_000;

export function simulatorSettings(options: SimulateOptions): SimulatorSettings {
  const { live, sweeps, start = live ? floorTo(Date.now(), 1000) : FIXED_START } = options;
  const { missing = 0, bad = 0, late = 0 } = options;
  checkShares({ missing, bad, late });
  const usualSweeps = live ? Infinity : 12;
  return {
    grid: parseGrid(options.grid ?? "1000x1000"),
    seed: checkWhole(options.seed ?? 1, "--seed", 0),
    startMs: parseInstant(start, "--start"),
    everyMs: parsePositiveDuration(options.every ?? "20s", "--every"),
    sweeps: sweeps === undefined ? usualSweeps : checkWhole(sweeps, "--sweeps", 1),
    missing,
    bad,
    late,
    lateByMs: parsePositiveDuration(options.lateBy ?? "3m", "--late-by"),
  };
}

function parseGrid(text: string): Grid {
  const [, across, up = across] = /^(\d+)(?:[x×](\d+))?$/i.exec(text) ?? [];
  const [width, height] = [Number(across), Number(up)];
  if (!(width > 0 && height > 0)) {
    throw new UsageError(`--grid is "${text}", which is not a size; write one like 200x100.`);
  }
  if (width * height > MAX_SENSORS || Math.max(width, height) > MAX_SIDE) {
    throw new UsageError(
      `--grid ${text} is over the limit of ${formatCount(MAX_SENSORS)} sensors and ` +
        `${formatCount(MAX_SIDE)} a side; choose a smaller grid.`,
    );
  }
  return { width, height };
}

export function checkWhole(number: number, setting: string, least: number): number {
  if (Number.isSafeInteger(number) && number >= least) return number;
  throw new UsageError(`${setting} is ${number}; it must be a whole number, ${least} or more.`);
}

function checkShares(shares: Readonly<Record<string, number>>): void {
  for (const [name, share] of Object.entries(shares)) {
    if (share >= 0 && share <= 1) continue;
    throw new UsageError(`--${name} is ${share}; it must be a share from 0 to 1, such as 0.01.`);
  }
  if (Object.values(shares).reduce((a, b) => a + b) > 1 + Number.EPSILON) {
    throw new UsageError("--missing, --bad and --late add up to more than 1; lower one of them.");
  }
}
