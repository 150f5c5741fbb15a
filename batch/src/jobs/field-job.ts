import type { ColumnBatch } from "@windrow/core/columns";
import { WindrowError } from "@windrow/core/errors";
import { type PlaceColumns, placeColumnsOf } from "@windrow/core/places";
import { isMissingWord, isPlainDecimal } from "@windrow/formats/values";
import { Job } from "../job.js";

/** A job over one column of numbers. */
export abstract class FieldJob<Key, Value> extends Job<Key, Value> {
  readonly field = this.option("field", "variability", "the column to read");
  override readonly table: Job["table"] = this.field === "value" ? "readings" : "windows";

  protected placesOf(batch: ColumnBatch): PlaceColumns {
    const places = placeColumnsOf(batch);
    if (places) return places;
    throw new WindrowError(
      `${this.inputFile} has rows with no place; they need x and y, or a sensor.`,
    );
  }

  protected valuesOf({ columns }: ColumnBatch): Float64Array {
    const values = columns[this.field];
    if (values instanceof Float64Array) return values;
    // A column whose first value is a word such as "M" comes as text.
    if (values?.texts.every((text) => isMissingWord(text) || isPlainDecimal(text))) {
      const numbers = values.texts.map((text) => (isMissingWord(text) ? Number.NaN : Number(text)));
      return Float64Array.from(values.codes, (code) => numbers[code] ?? Number.NaN);
    }
    const problem = values ? "has text in its column" : "has no column";
    throw new WindrowError(
      `${this.inputFile} ${problem} "${this.field}"; name a column of numbers with --field.`,
    );
  }
}
