import type { ColumnBatch } from "@windrow/core/columns";
import { WindrowError } from "@windrow/core/errors";
import { Job } from "../job.js";

/** A job over one column of numbers. */
export abstract class FieldJob<Key, Value> extends Job<Key, Value> {
  readonly field = this.option("field", "variability", "the column to read");
  override readonly table: Job["table"] = this.field === "value" ? "readings" : "windows";

  protected valuesOf({ columns }: ColumnBatch): Float64Array {
    const values = columns[this.field];
    if (values instanceof Float64Array) return values;
    const problem = values ? "has text in its column" : "has no column";
    throw new WindrowError(
      `${this.inputFile} ${problem} "${this.field}"; name a column of numbers with --field.`,
    );
  }
}
