// What is inferred about an origin. It is plain data, since it goes to a thread with each payload.

export type DecimalMark = "." | ",";

export type ColumnRef = {
  /** As the input spells it. In JSON, a dotted path. */
  readonly name: string;
  /** From 0, among a record's fields. */
  readonly index: number;
  /** Absent where either mark may be a decimal one. */
  readonly decimalMark?: DecimalMark;
};

export type Columns = {
  /** Several are joined with spaces. None where readings are stamped. */
  readonly time: readonly ColumnRef[];
  /** x and y, or none. */
  readonly position: readonly ColumnRef[];
  readonly sensor?: ColumnRef;
  /** One, or the two components of a vector. */
  readonly value: readonly ColumnRef[];
  /** One for each condition of `--where`. */
  readonly where: readonly ColumnRef[];
  /** Where readings have no place: a column that must name the same station throughout. */
  readonly station?: ColumnRef & { readonly only: string };
};

export type EpochUnit = "s" | "ms" | "us" | "ns";

/** What one time cannot tell about itself. */
export type TimeStyle = {
  /** As for `--time-format`. It overrules the rest. */
  readonly format?: string;
  /** The unit of bare numbers. Seconds by default. */
  readonly unit?: EpochUnit;
  /** Bare numbers are dates, like 20170508. */
  readonly isCompact?: true;
  /** Which comes first in 01/02/2017. */
  readonly order?: "day" | "month";
};

export type ColumnMapping = { readonly columns: Columns; readonly time: TimeStyle };

/** A space stands for any run of spaces and tabs. */
export type Separator = "," | ";" | "\t" | "|" | " ";

/** How an origin's text is cut into records. */
export type Structure = { readonly syntax: string };

export type Delimited = {
  readonly syntax: "delimited";
  readonly separator: Separator;
  readonly width: number;
  /** A quoted field may hold any lines, as RFC 4180 says. Otherwise a stray quote is expected. */
  readonly isStrict?: boolean;
};

export function isDelimited<L extends Structure>(layout: L): layout is L & Delimited {
  return layout.syntax === "delimited";
}

export type DelimitedLayout = ColumnMapping &
  Delimited & {
    /** Fingerprints of the header and the lines around it, which may come again. */
    readonly headings: readonly number[];
    readonly hasHeader: boolean;
  };

/** How an origin's records are read. `pairs` are `key=value` fields, as a Vaisala station sends. */
export type Layout =
  DelimitedLayout | (ColumnMapping & { readonly syntax: "json" | "pairs" | "parquet" | "parser" });

/** A field as decoded text, or as a number where the input has types. Undefined if absent. */
export type Cell = string | number | undefined;

export type Fields = (column: ColumnRef) => Cell;

export function columnsInUse({
  time,
  position,
  sensor,
  value,
  where,
  station,
}: Columns): ColumnRef[] {
  return [...time, ...position, ...value, ...where, sensor ?? [], station ?? []].flat();
}
