import type { ColumnBatch } from "@windrow/core/columns";
import { WindrowError } from "@windrow/core/errors";
import type { Pairs } from "../job.js";
import { FieldJob } from "../jobs/field-job.js";
import {
  MAX_TALLIES,
  MEASURES,
  mergeStrips,
  PlaceTallies,
  type Strip,
  WIDTH,
} from "../jobs/place-states.js";
import { PLACE_COLUMNS } from "../jobs/places.js";
import { sumOf } from "./centres.js";
import type { Points, PointsKey } from "./points.js";

const HOURS = 24;
const HOUR_MS = 3_600_000;
/** A sensor's position is averaged as if it were two more hours. */
const [X, Y] = [HOURS, HOURS + 1];

type HourStrip = [hour: number, strip: Strip];

/** Each place's mean in each hour of the day, UTC. An hour with no rows gets the others' mean. */
export class Profiles extends FieldJob<PointsKey, HourStrip> {
  override readonly columns = ["window_start", "time", ...PLACE_COLUMNS, this.field];
  private readonly byHour = new Map<number, PlaceTallies>();

  override *columnMapper(batch: ColumnBatch): Pairs<PointsKey, HourStrip> {
    const values = this.valuesOf(batch);
    const hours = this.hoursOf(batch);
    const isOneHour = hours.every((hour) => hour === hours[0]);
    for (const hour of isOneHour ? [hours[0]!] : new Set(hours)) {
      const own = isOneHour
        ? values
        : values.map((it, row) => (hours[row] === hour ? it : Number.NaN));
      this.tally(hour, batch, own);
    }
    const { sensor, x, y } = batch.columns;
    if (sensor && x instanceof Float64Array && y instanceof Float64Array) {
      this.tally(X, batch, x);
      this.tally(Y, batch, y);
    }
    const size = sumOf([...this.byHour.values()].map((tallies) => tallies.size));
    if (size >= MAX_TALLIES) yield* this.mapperFinal();
  }

  override *mapperFinal(): Pairs<PointsKey, HourStrip> {
    for (const [hour, tallies] of this.byHour) {
      for (const [key, strip] of tallies.strips()) yield [key, [hour, strip]];
    }
    this.byHour.clear();
  }

  override *reducer(key: PointsKey, strips: Iterable<HourStrip>): Pairs<PointsKey, Points> {
    const profiles = [...meansByPlace(strips)]
      .filter(([, means]) => !means.subarray(0, HOURS).every(Number.isNaN))
      .sort(([a], [b]) => a - b);
    if (profiles.length === 0) return;
    const vectors = new Float64Array(HOURS * profiles.length);
    for (const [index, [, means]] of profiles.entries()) {
      vectors.set(withGapsFilled(means.subarray(0, HOURS)), HOURS * index);
    }
    const [x = Number.NaN, y = Number.NaN] = profiles[0]![1].subarray(X);
    const position = Number.isNaN(x + y) ? undefined : { x, y };
    yield [key, { y: Float64Array.from(profiles, ([y]) => y), vectors, position }];
  }

  private tally(hour: number, batch: ColumnBatch, values: Float64Array): void {
    if (!this.byHour.has(hour)) this.byHour.set(hour, new PlaceTallies(MEASURES.mean));
    this.byHour.get(hour)!.add(batch, values, this.inputFile);
  }

  private hoursOf({ columns }: ColumnBatch): Float64Array {
    const times = columns.window_start ?? columns.time;
    const hours = times instanceof Float64Array && hoursOfDay(times);
    if (hours) return hours;
    throw new WindrowError(
      `${this.inputFile} has rows with no window_start or time, and so no hour of the day; ` +
        "give kmeans a lake, or a file of name#v1,v2,… lines.",
    );
  }
}

/** Undefined if a time is null. */
function hoursOfDay(times: Float64Array): Float64Array | undefined {
  const hours = new Float64Array(times.length);
  for (let row = 0; row < times.length; row++) {
    if (Number.isNaN(times[row])) return undefined;
    const hour = Math.floor(times[row]! / HOUR_MS);
    hours[row] = hour - HOURS * Math.floor(hour / HOURS);
  }
  return hours;
}

/** By `y`: the mean of each hour and of the position, NaN where there is none. */
function meansByPlace(strips: Iterable<HourStrip>): Map<number, Float64Array> {
  const merged = new Map<number, Strip>();
  for (const [hour, strip] of strips) {
    const earlier = merged.get(hour);
    merged.set(hour, earlier ? mergeStrips([earlier, strip], MEASURES.mean) : strip);
  }
  const means = new Map<number, Float64Array>();
  for (const [hour, strip] of merged) {
    for (let at = 0; at < strip.length; at += WIDTH) {
      const y = strip[at]!;
      if (!means.has(y)) means.set(y, new Float64Array(Y + 1).fill(Number.NaN));
      means.get(y)![hour] = strip[at + 1]! / strip[at + 2]!;
    }
  }
  return means;
}

function withGapsFilled(means: Float64Array): Float64Array {
  let sum = 0;
  let count = 0;
  for (const mean of means) {
    if (Number.isNaN(mean)) continue;
    sum += mean;
    count++;
  }
  for (let hour = 0; hour < means.length; hour++)
    if (Number.isNaN(means[hour])) means[hour] = sum / count;
  return means;
}
