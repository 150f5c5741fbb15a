// How a source's position holds what was inferred about its origin, in lakes and in checkpoints.
// These types are a stored format: a field may be added, but none renamed or given a new meaning.

import type { Json } from "@windrow/core/json";
import type { ColumnMapping, ColumnRef, Layout } from "../records/layout.js";
import type { SplitterState } from "../records/record-splitter.js";

type StoredColumn = { name: string; index: number; decimalMark?: "." | "," };

type StoredLayoutV1 = {
  syntax: "delimited" | "json" | "pairs" | "parquet" | "parser";
  columns: {
    time: StoredColumn[];
    position: StoredColumn[];
    sensor?: StoredColumn;
    value: StoredColumn[];
    where: StoredColumn[];
    station?: StoredColumn & { only: string };
  };
  time: {
    format?: string;
    unit?: "s" | "ms" | "us" | "ns";
    isCompact?: true;
    order?: "day" | "month";
  };
  /** The rest is for delimited text. */
  separator?: "," | ";" | "\t" | "|" | " ";
  width?: number;
  headings?: readonly number[];
  hasHeader?: boolean;
};

type StoredSplitterV1 = {
  layout?: StoredLayoutV1;
  document?: { key?: string; isAmongRecords: boolean };
  header?: readonly string[];
  isIgnored?: true;
};

export function storeSplitterState(state: SplitterState<Layout>): StoredSplitterV1 {
  return { layout: state.layout && storeLayout(state.layout), ...copyProgress(state) };
}

export function loadSplitterState(saved: Json): SplitterState<Layout> {
  const stored = saved as StoredSplitterV1;
  return { layout: stored.layout && loadLayout(stored.layout), ...copyProgress(stored) };
}

function copyProgress({ document, header, isIgnored }: Omit<SplitterState<Layout>, "layout">) {
  const copy = document && { key: document.key, isAmongRecords: document.isAmongRecords };
  return { document: copy, header, isIgnored } satisfies StoredSplitterV1;
}

function storeLayout(layout: Layout): StoredLayoutV1 {
  const stored = { syntax: layout.syntax, ...copyMapping(layout) };
  if (layout.syntax !== "delimited") return stored;
  const { separator, width, headings, hasHeader } = layout;
  return { ...stored, separator, width, headings, hasHeader };
}

function loadLayout(stored: StoredLayoutV1): Layout {
  const { syntax, separator = ",", width = 0, headings = [], hasHeader = false } = stored;
  if (syntax !== "delimited") return { syntax, ...copyMapping(stored) };
  return { syntax, ...copyMapping(stored), separator, width, headings, hasHeader };
}

/** It serves both ways for as long as the two types agree. The compiler tells when they do not. */
function copyMapping({ columns, time }: ColumnMapping): Pick<StoredLayoutV1, "columns" | "time"> {
  const copy = ({ name, index, decimalMark }: ColumnRef) => ({ name, index, decimalMark });
  const { sensor, station } = columns;
  return {
    columns: {
      time: columns.time.map(copy),
      position: columns.position.map(copy),
      sensor: sensor && copy(sensor),
      value: columns.value.map(copy),
      where: columns.where.map(copy),
      station: station && { ...copy(station), only: station.only },
    },
    time: { format: time.format, unit: time.unit, isCompact: time.isCompact, order: time.order },
  };
}
