import { WindrowError } from "@windrow/core/errors";
import {
  contains,
  type Duration,
  floorTo,
  formatDuration,
  type Instant,
  parseDuration,
  parseInstant,
  parsePositiveDuration,
  VALID_TIMES,
} from "@windrow/core/time";
import { Watermark } from "../../event-time/watermark.js";
import type { Message, Operator, Progress, Slice, Step, StepContext } from "../operator.js";
import type { StoredEventTime } from "../run/stored-state.js";
import { sourceOf } from "../state-definitions.js";

export interface EventTimeOptions {
  /** The span of event time in one batch. By default, the stream's batch interval. */
  readonly batch?: Duration;
  /** How far behind its input's latest time an item may be. By default, one batch. */
  readonly lateness?: Duration;
}

/** Stands for all inputs together, where an operator upstream has mixed them. */
const MIXED = { name: "", isCaughtUp: true };

/** Moves each item to the batch of its own time. Only batches that get an item exist. */
export function eventTime<Item>(
  timeOf: (item: Item) => Instant,
  upstreamIntervalMs: number,
  options: EventTimeOptions,
): Operator<Item, Item> {
  const intervalMs = parsePositiveDuration(options.batch ?? upstreamIntervalMs, "batch");
  const latenessMs = parseDuration(options.lateness ?? intervalMs, "lateness");
  return {
    stateName: `event time in batches of ${formatDuration(intervalMs)}`,
    definition: `withEventTime(${sourceOf(timeOf)})`,
    rebatch: () => ({ intervalMs, spanMs: intervalMs, isEventTime: true }),
    start: (context) => new EventTimeStep(timeOf, intervalMs, latenessMs, context),
  };
}

interface Group<Item> {
  readonly items: Item[];
  latestMs: number;
}

class EventTimeStep<Item> implements Step<Item, Item> {
  private readonly watermark: Watermark;
  private completeMs: number;
  private isMixed = false;
  private hasItems = false;
  private hasTimes: boolean;

  constructor(
    private readonly timeOf: (item: Item) => Instant,
    private readonly intervalMs: number,
    latenessMs: number,
    private readonly context: StepContext,
  ) {
    const saved = context.saved as StoredEventTime | undefined;
    this.watermark = new Watermark({ latenessMs, windowMs: intervalMs }, saved?.clocks);
    this.completeMs = saved?.completeMs ?? -Infinity;
    this.hasTimes = saved !== undefined;
  }

  *add({ items, input }: Slice<Item>): Iterable<Message<Item>> {
    this.hasItems ||= items.length > 0;
    for (const [endMs, group] of this.groupByBatch(items)) {
      this.hasTimes = true;
      this.isMixed ||= input === undefined;
      this.watermark.observe(input ?? MIXED.name, group.latestMs, group.items.length);
      const isLate = endMs <= this.completeMs;
      if (isLate) for (const item of group.items) this.context.late(item);
      yield { endMs, items: group.items, input, isLate };
    }
  }

  advance({ inputs, isLast }: Progress): Progress[] {
    if ((isLast || (inputs && this.context.once)) && this.hasItems && !this.hasTimes) {
      throw new WindrowError(
        "No item has an event time; check the function given to withEventTime.",
      );
    }
    if (isLast) this.completeMs = Infinity;
    else if (inputs) {
      const { watermarkMs } = this.watermark.settle(
        this.isMixed ? [MIXED] : inputs,
        this.context.once,
      );
      this.completeMs = Math.max(this.completeMs, watermarkMs);
    }
    return [{ completeMs: this.completeMs, isLast, inputs }];
  }

  save(): StoredEventTime {
    return { completeMs: this.completeMs, clocks: this.watermark.save() };
  }

  /** By the end of the batch. */
  private groupByBatch(items: readonly Item[]): Map<number, Group<Item>> {
    const { intervalMs } = this;
    const groups = new Map<number, Group<Item>>();
    let group: Group<Item> | undefined;
    let endMs = 0;
    for (const item of items) {
      const timeMs = toMs(this.timeOf(item));
      if (!contains(VALID_TIMES, timeMs)) {
        this.context.reject(item, "its event time is not epoch milliseconds, a Date or ISO 8601");
        continue;
      }
      if (!group || timeMs >= endMs || timeMs < endMs - intervalMs) {
        endMs = floorTo(timeMs, intervalMs) + intervalMs;
        group = groups.get(endMs) ?? { items: [], latestMs: timeMs };
        groups.set(endMs, group);
      }
      group.items.push(item);
      if (timeMs > group.latestMs) group.latestMs = timeMs;
    }
    return groups;
  }
}

/** NaN for what is no time. Data may hold anything, whatever its declared type says. */
function toMs(time: unknown): number {
  if (typeof time === "number") return time;
  if (typeof time !== "string" && !(time instanceof Date)) return Number.NaN;
  try {
    return parseInstant(time, "The event time");
  } catch {
    return Number.NaN;
  }
}
