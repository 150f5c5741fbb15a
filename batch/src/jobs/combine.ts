import type { ColumnBatch } from "@windrow/core/columns";
import { PLACE_COLUMNS, type Place } from "@windrow/core/places";
import { parseSummary, SlotStates, SUMMARY_AGGREGATORS } from "@windrow/core/statistics";
import { numberText } from "../encoding/number-text.js";
import type { Pairs } from "../job.js";
import { FieldJob } from "./field-job.js";
import {
  haveSamePlaces,
  MAX_STATES,
  mergeStrips,
  PlaceStates,
  type Strip,
  type StripKey,
} from "./place-states.js";

/**
 * Each place's mean, largest or smallest value. Mappers keep their states in typed arrays, and what
 * crosses the shuffle is a strip of all the places that share an `x`, not a pair for each.
 */
export class Combine extends FieldJob<StripKey, Strip> {
  override readonly columns = [...PLACE_COLUMNS, this.field];
  private readonly aggregator =
    SUMMARY_AGGREGATORS[parseSummary(this.option("using", "mean", "mean, max or min"))];
  private states = new PlaceStates(this.aggregator);
  private lastOrder = { y: new Float64Array(0) as Float64Array, indexes: [] as number[] };

  override *columnMapper(batch: ColumnBatch): Pairs<StripKey, Strip> {
    const values = this.valuesOf(batch);
    this.states.add(this.placesOf(batch), values);
    if (this.states.size >= MAX_STATES) yield* this.mapperFinal();
  }

  override *mapperFinal(): Pairs<StripKey, Strip> {
    yield* this.states.strips();
    this.states = new PlaceStates(this.aggregator);
  }

  override *combiner(key: StripKey, strips: Iterable<Strip>): Pairs<StripKey, Strip> {
    yield [key, mergeStrips(strips, this.aggregator)];
  }

  /** A place with no value has no line. */
  override *reducer(key: StripKey, strips: Iterable<Strip>): Pairs<Place, number> {
    const { y, states } = mergeStrips(strips, this.aggregator);
    const results = new SlotStates(this.aggregator, states).results();
    for (const index of this.orderOf(y)) {
      const place: Place = typeof key === "string" ? key : [key, y[index]!];
      if (!Number.isNaN(results[index])) yield [place, results[index]!];
    }
  }

  /** The order that the shuffle would give a strip's `[x, y]` keys. */
  private orderOf(y: Float64Array): readonly number[] {
    if (!haveSamePlaces(y, this.lastOrder.y)) {
      const keyEnds = Array.from(y, (value) => `${numberText(value)}]`);
      const indexes = [...keyEnds.keys()].sort((a, b) => (keyEnds[a]! < keyEnds[b]! ? -1 : 1));
      this.lastOrder = { y, indexes };
    }
    return this.lastOrder.indexes;
  }
}
