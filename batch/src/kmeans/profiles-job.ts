import type { ColumnBatch } from "@windrow/core/columns";
import { WindrowError } from "@windrow/core/errors";
import { PLACE_COLUMNS, type PlaceColumns } from "@windrow/core/places";
import { mean, SlotStates } from "@windrow/core/statistics";
import type { Pairs } from "../job.js";
import { FieldJob } from "../jobs/field-job.js";
import { MAX_STATES, mergeStrips, PlaceStates, type Strip } from "../jobs/place-states.js";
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
  private readonly byHour = new Map<number, PlaceStates>();

  override *columnMapper(batch: ColumnBatch): Pairs<PointsKey, HourStrip> {
    const values = this.valuesOf(batch);
    const hours = this.hoursOf(batch);
    const places = this.placesOf(batch);
    const isOneHour = hours.every((hour) => hour === hours[0]);
    for (const hour of isOneHour ? [hours[0]!] : new Set(hours)) {
      const own = isOneHour
        ? values
        : values.map((it, row) => (hours[row] === hour ? it : Number.NaN));
      this.addTo(hour, places, own);
    }
    if (places.sensor) {
      this.addTo(X, places, places.x);
      this.addTo(Y, places, places.y);
    }
    const size = sumOf([...this.byHour.values()].map((states) => states.size));
    if (size >= MAX_STATES) yield* this.mapperFinal();
  }

  override *mapperFinal(): Pairs<PointsKey, HourStrip> {
    for (const [hour, states] of this.byHour) {
      for (const [key, strip] of states.strips()) yield [key, [hour, strip]];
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

  private addTo(hour: number, places: PlaceColumns, values: Float64Array): void {
    if (!this.byHour.has(hour)) this.byHour.set(hour, new PlaceStates(mean));
    this.byHour.get(hour)!.add(places, values);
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
    merged.set(hour, earlier ? mergeStrips([earlier, strip], mean) : strip);
  }
  const means = new Map<number, Float64Array>();
  for (const [hour, strip] of merged) {
    const results = new SlotStates(mean, strip.states).results();
    for (const [slot, y] of strip.y.entries()) {
      if (!means.has(y)) means.set(y, new Float64Array(Y + 1).fill(Number.NaN));
      means.get(y)![hour] = results[slot]!;
    }
  }
  return means;
}

function withGapsFilled(means: Float64Array): Float64Array {
  const known = mean.start();
  for (const value of means) if (!Number.isNaN(value)) mean.add(known, value);
  return means.map((value) => (Number.isNaN(value) ? mean.result(known) : value));
}
