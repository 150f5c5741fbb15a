import { type PeriodRun, type Periods, runsOf } from "@windrow/core/time";
import type { InputStatus } from "../sources/source.js";
import { InputClocks, type StoredClocksV1 } from "./max-event-times.js";

/** An input that is caught up and has been quiet this long does not hold back the others. */
const IDLE_AFTER_MS = 30_000;

const MIN_JUMP_MS = 3_600_000;

export interface WatermarkSettings {
  readonly latenessMs: number;
  /** The longest window. A step of time much longer than it is an outlier until confirmed. */
  readonly windowMs: number;
  /** Milliseconds on a clock that never goes back. It only measures how long inputs are quiet. */
  readonly now?: () => number;
}

/** Where event time stands between two scans. */
export interface WatermarkState {
  /** -Infinity while an input that counts has given no time. It may be below an earlier one. */
  readonly watermarkMs: number;
  readonly heldBy: string | null;
  /** This process's own inputs, as one input for others to wait for. */
  readonly own: { readonly latestMs: number | null; readonly isIdle: boolean };
}

/**
 * The earliest of the inputs' latest times, less the lateness. It can go down, so the caller must
 * keep the highest value, and commit that with the windows that it closes.
 */
export class Watermark {
  private readonly clocks: InputClocks;
  private readonly activeMs = new Map<string, number>();
  private readonly now: () => number;

  constructor(
    private readonly settings: WatermarkSettings,
    saved?: StoredClocksV1 | null,
  ) {
    this.clocks = new InputClocks(Math.max(MIN_JUMP_MS, 2 * settings.windowMs), saved);
    this.now = settings.now ?? (() => performance.now());
  }

  /** The earliest time that is treated as an outlier, because too few readings are near it. */
  get outlierMs(): number | undefined {
    return this.clocks.outlierMs;
  }

  /** Notes `count` readings that lie close together, such as those of one pane in a batch. */
  observe(input: string, latestMs: number, count = 1): void {
    this.observeRun(input, { fromMs: latestMs, toMs: latestMs, count, peak: count });
  }

  /** As `observe`, for each of a batch's panes. */
  observePanes(input: string, panes: Periods): void {
    for (const run of runsOf(panes, this.clocks.jumpMs)) this.observeRun(input, run);
  }

  /** Called once all that a scan found is observed. With `isEnd`, no input will give more. */
  settle(inputs: readonly InputStatus[], isEnd = false): WatermarkState {
    const names = new Set(inputs.map(({ name }) => name));
    this.clocks.settle(names);
    for (const name of this.activeMs.keys()) if (!names.has(name)) this.activeMs.delete(name);
    const states = inputs.map((input) => ({ ...input, ...this.stateOf(input, isEnd) }));
    const own = this.combine(states.filter(({ remote }) => !remote));
    const all = this.combine(states);
    return {
      watermarkMs: (all.latestMs ?? -Infinity) - this.settings.latenessMs,
      heldBy: all.heldBy,
      own: { latestMs: own.latestMs, isIdle: own.heldBy === null },
    };
  }

  save(): StoredClocksV1 {
    return this.clocks.save();
  }

  private observeRun(input: string, run: PeriodRun): void {
    this.clocks.observe(input, run);
    // An input with only future times counts as idle, or it would hold the watermark back.
    if (!this.clocks.jumpsIntoFuture(run.fromMs)) this.activeMs.delete(input);
  }

  /** Idle time counts from the end of the last scan in which the input had readings. */
  private stateOf({ name, isCaughtUp, remote }: InputStatus, isEnd: boolean): InputState {
    if (remote) return remote;
    if (!isCaughtUp || !this.activeMs.has(name)) this.activeMs.set(name, this.now());
    const latestMs = this.clocks.latestOf(name);
    const isQuiet = this.now() - this.activeMs.get(name)! >= IDLE_AFTER_MS;
    return { latestMs, isIdle: isCaughtUp && (isQuiet || (isEnd && latestMs === null)) };
  }

  /** The slowest input that is not idle. Where all are idle, time stands at the newest seen. */
  private combine(states: readonly (InputState & { name: string })[]) {
    const timeOf = ({ latestMs }: InputState) => latestMs ?? -Infinity;
    const active = states.filter(({ isIdle }) => !isIdle);
    if (active.length > 0) {
      const slowest = active.reduce((a, b) => (timeOf(b) < timeOf(a) ? b : a));
      return { latestMs: slowest.latestMs, heldBy: slowest.name };
    }
    const newestMs = Math.max(this.clocks.newestMs ?? -Infinity, ...states.map(timeOf));
    return { latestMs: newestMs === -Infinity ? null : newestMs, heldBy: null };
  }
}

interface InputState {
  readonly latestMs: number | null;
  readonly isIdle: boolean;
}
