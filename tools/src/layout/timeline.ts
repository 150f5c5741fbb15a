import { SlotStates, SUMMARY_AGGREGATORS, type Summary } from "@windrow/core/statistics";
import { greatestCommonDivisor } from "@windrow/core/time";
import { type Bands, bandAt, type Grid } from "../drawing/field.js";
import { formatPoint } from "../drawing/labels.js";
import { type Places, PlaceTable } from "../summary/places.js";
import { scanRows, type WindowSelection } from "../summary/window-rows.js";
import { labelledBands } from "./bands.js";

const MAX_COLUMNS = 2000;
const MAX_CELLS = 2_000_000;

/** Place against time: a row for each place, and `columns` for the windows that start in them. */
export async function readTimeline(
  selection: WindowSelection,
  columns: Bands,
  using: Summary,
): Promise<Grid> {
  const table = new PlaceTable();
  const byColumn = columns.positions.map(() => new SlotStates(SUMMARY_AGGREGATORS[using]));
  await scanRows(selection, (rows) => {
    if (!rows.windows) return;
    const { startMs } = rows.windows;
    const slots = table.assign(rows);
    for (let first = 0, end = 0; first < startMs.length; first = end) {
      const column = bandAt(columns, startMs[first]!);
      const [fromMs = 0, toMs = 0] = column < 0 ? [] : columns.edges.slice(column, column + 2);
      for (end = first + 1; startMs[end]! >= fromMs && startMs[end]! < toMs; ) end++;
      byColumn[column]
        ?.reserve(table.size)
        .add(slots.subarray(first, end), rows.values.subarray(first, end));
    }
  });
  const values = byColumn.map((states) => states.reserve(table.size).results());
  return listPlaces(table.places, columns, values);
}

/** A column for each slide, or for several where that would make too many cells. */
export function timeColumns(starts: Float64Array, windowMs: number, placeCount: number): Bands {
  const maxColumns = Math.min(MAX_COLUMNS, Math.ceil(MAX_CELLS / placeCount));
  const fromMs = starts[0]!;
  const spanMs = starts.at(-1)! - fromMs;
  const slideMs = Math.max(1, spanMs === 0 ? windowMs : commonStepOf(starts));
  const stepMs = slideMs * Math.ceil((spanMs / slideMs + 1) / maxColumns);
  const length = Math.floor(spanMs / stepMs) + 2;
  const edges = Array.from({ length }, (_, column) => fromMs + column * stepMs);
  return { edges, positions: edges.slice(0, -1).map((ms) => ms + stepMs / 2), isTime: true };
}

/** The longest step of which every gap between two starts is a multiple. */
function commonStepOf(starts: Float64Array): number {
  let stepMs = 0;
  for (let at = 1; at < starts.length; at++) {
    const gapMs = starts[at]! - starts[at - 1]!;
    if (gapMs !== stepMs) stepMs = greatestCommonDivisor(Math.round(gapMs), stepMs);
  }
  return stepMs;
}

/** A row for each place, in the order of their names from the top. Each column is by slot. */
export function listPlaces(places: Places, columns: Bands, byColumn: Float64Array[]): Grid {
  const labels = Array.from({ length: places.size }, (_, slot) => nameOf(places, slot));
  const { compare } = new Intl.Collator("en", { numeric: true });
  const slots = [...labels.keys()].sort((a, b) => compare(labels[b]!, labels[a]!));
  const values = new Float64Array(slots.length * byColumn.length);
  slots.forEach((slot, row) => {
    byColumn.forEach((column, at) => {
      values[row * byColumn.length + at] = column[slot]!;
    });
  });
  return { kind: "grid", columns, rows: labelledBands(slots.map((slot) => labels[slot]!)), values };
}

export function nameOf({ size, names, x, y }: Places, slot: number): string {
  // Readings with no place at all are kept at (0, 0).
  const isLoneStation = size === 1 && x[0] === 0 && y[0] === 0;
  return names?.[slot] ?? (isLoneStation ? "station" : formatPoint(x[slot]!, y[slot]!));
}
