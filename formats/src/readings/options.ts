/**
 * A column's name in any case, its position counted from 1, or in JSON a dotted path such as
 * `meta.station`.
 */
export type ColumnName = string | number;

/** How to read the input. Whatever is left out is worked out from the input itself. */
export interface ReadingOptions {
  /**
   * The time's column, or several joined by commas, as in `date,time`. `arrival` stamps readings
   * as they come, and `kafka` uses each record's timestamp.
   */
  readonly time?: ColumnName;
  /** A pattern such as `dd/MM/yyyy HH:mm` or `%Y%m%d%H`, or an epoch unit: `s`, `ms`, `us`, `ns`. */
  readonly timeFormat?: string;
  /** The zone of times that name none, such as `Europe/Paris` or `+05:30`. UTC by default. */
  readonly timezone?: string;
  readonly x?: ColumnName;
  readonly y?: ColumnName;
  /** Snaps coordinates to the nearest multiple of this size. */
  readonly cell?: number;
  /** The column that names each reading's sensor, which is then its place. */
  readonly sensor?: ColumnName;
  /** The path of a table of sensors and their positions. Needs `sensor`. */
  readonly locations?: string;
  /** The value's column, or two joined by a comma, as in `u,v`, for a vector's magnitude. */
  readonly value?: ColumnName;
  /** `COLUMN=VALUE`. A record is read only if each column named has one of its values. */
  readonly where?: string | readonly string[];
  /** Values that stand for no reading, such as -999, besides the usual `NaN`, `NA` and `null`. */
  readonly missing?: readonly (string | number)[];
  /** The path of a TypeScript or JavaScript file whose default export is a `LineParser`. */
  readonly parser?: string;
}

/** What a `LineParser` makes of a line. Numbers may be given as text. */
export interface ParsedReading {
  /** A `Date`, or whatever a time column may hold. Not needed where readings are stamped. */
  readonly time?: Date | number | string;
  readonly x?: number | string;
  readonly y?: number | string;
  /** Used with the option `sensor: "sensor"`. */
  readonly sensor?: string | number;
  /** Null, undefined and NaN are counted as missing. */
  readonly value: number | string | null | undefined;
}

/**
 * Turns one line into any number of readings. Throwing rejects the line. It runs on several
 * threads and in no order, so it must keep nothing from one line to the next.
 */
export type LineParser = (
  line: string,
) => ParsedReading | Iterable<ParsedReading> | null | undefined;
