import type { ColumnBatch } from "@windrow/core/columns";
import { UsageError } from "@windrow/core/errors";
import type { Pairs } from "../job.js";
import { FieldJob } from "./field-job.js";
import {
  MAX_TALLIES,
  MEASURES,
  mergeStrips,
  PlaceTallies,
  type Strip,
  StripOrder,
  WIDTH,
} from "./place-states.js";
import { PLACE_COLUMNS, type Place } from "./places.js";

/** An `x`, or a sensor's name. */
type StripKey = number | string;

/**
 * Each place's mean, largest or smallest value. Mappers tally places in typed arrays, and what
 * crosses the shuffle is a strip of all the places that share an `x`, not a pair for each.
 */
export class Combine extends FieldJob<StripKey, Strip> {
  override readonly columns = [...PLACE_COLUMNS, this.field];
  private readonly measure = measureNamed(this.option("using", "mean", "mean, max or min"));
  private readonly order = new StripOrder();
  private tallies = new PlaceTallies(this.measure);

  override *columnMapper(batch: ColumnBatch): Pairs<StripKey, Strip> {
    this.tallies.add(batch, this.valuesOf(batch), this.inputFile);
    if (this.tallies.size >= MAX_TALLIES) yield* this.mapperFinal();
  }

  override *mapperFinal(): Pairs<StripKey, Strip> {
    yield* this.tallies.strips();
    this.tallies = new PlaceTallies(this.measure);
  }

  override *combiner(key: StripKey, strips: Iterable<Strip>): Pairs<StripKey, Strip> {
    yield [key, mergeStrips(strips, this.measure)];
  }

  override *reducer(key: StripKey, strips: Iterable<Strip>): Pairs<Place, number> {
    const strip = mergeStrips(strips, this.measure);
    for (const index of this.order.of(strip)) {
      const at = WIDTH * index;
      const count = strip[at + 2]!;
      const place: Place = typeof key === "string" ? key : [key, strip[at]!];
      if (count > 0) yield [place, this.measure.result(strip[at + 1]!, count)];
    }
  }
}

function measureNamed(name: string) {
  if (Object.hasOwn(MEASURES, name)) return MEASURES[name as keyof typeof MEASURES];
  throw new UsageError(`--using is "${name}"; choose mean, max or min.`);
}
