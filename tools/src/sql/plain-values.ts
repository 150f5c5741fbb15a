import type * as DuckDb from "@duckdb/node-api";
import type { Json } from "@windrow/core/json";

/** Every decimal of up to this many digits survives as a double. */
const SAFE_DIGITS = 10n ** 15n;
const TIMESTAMP = /^(\d{4}-\d\d-\d\d) (\d\d:\d\d:\d\d)(?:\.(\d+))?$/;

/** Turns DuckDB's values into JSON's, with numbers as numbers and no digit lost. */
export function plainValues(duckdb: typeof DuckDb): DuckDb.DuckDBValueConverter<Json> {
  const { DuckDBTypeId: Type } = duckdb;
  const timestamps = [Type.TIMESTAMP, Type.TIMESTAMP_S, Type.TIMESTAMP_MS, Type.TIMESTAMP_NS];
  const toPlain: DuckDb.DuckDBValueConverter<Json> = (value, type) => {
    if (value === null) return null;
    if (typeof value === "bigint") {
      return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
    }
    if (value instanceof duckdb.DuckDBDecimalValue) {
      const isSafe = -SAFE_DIGITS < value.value && value.value < SAFE_DIGITS;
      return isSafe ? Number(String(value)) : String(value);
    }
    if (value instanceof duckdb.DuckDBTimestampTZValue) {
      return isoTime(String(new duckdb.DuckDBTimestampValue(value.micros)));
    }
    if (timestamps.includes(type.typeId)) return isoTime(String(value));
    if (type.typeId === Type.INTERVAL) return String(value);
    return duckdb.JsonDuckDBValueConverter(
      value,
      type,
      toPlain as DuckDb.DuckDBValueConverter<DuckDb.Json>,
    );
  };
  return toPlain;
}

/** As the lake writes times, with more decimals only where there are more. */
function isoTime(text: string): string {
  const [, date, time, fraction = ""] = TIMESTAMP.exec(text) ?? [];
  return date ? `${date}T${time}.${fraction.padEnd(3, "0")}Z` : text;
}
