import { SlotStates, SUMMARY_AGGREGATORS, type Summary } from "@windrow/core/statistics";
import type { TimeRange } from "@windrow/core/time";
import { type Bands, bandAt, type Grid } from "../drawing/field.js";
import { formatPoint } from "../drawing/labels.js";
import { type Places, PlaceTable } from "../summary/places.js";
import { scanRows, type WindowSelection } from "../summary/window-rows.js";
import { fitLattice, labelledBands } from "./bands.js";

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
    const startMs = rows.window?.fromMs ?? Number.NaN;
    const states = byColumn[bandAt(columns, startMs)];
    if (!states) return;
    const slots = table.assign(rows);
    states.reserve(table.size).add(slots, rows.values);
  });
  const values = byColumn.map((states) => states.reserve(table.size).results());
  return listPlaces(table.places, columns, values);
}

/** A column for each slide, or for several where that would make too many cells. */
export function timeColumns(windows: readonly TimeRange[], placeCount: number): Bands {
  const maxColumns = Math.min(MAX_COLUMNS, Math.ceil(MAX_CELLS / placeCount));
  const { fromMs, toMs } = windows[0]!;
  const spanMs = windows.at(-1)!.fromMs - fromMs;
  const lattice = fitLattice(Float64Array.from(windows, (window) => window.fromMs));
  const slideMs = Math.max(1, Math.round(spanMs === 0 ? toMs - fromMs : (lattice?.step ?? 1)));
  const stepMs = slideMs * Math.ceil((spanMs / slideMs + 1) / maxColumns);
  const length = Math.floor(spanMs / stepMs) + 2;
  const edges = Array.from({ length }, (_, column) => fromMs + column * stepMs);
  return { edges, positions: edges.slice(0, -1).map((ms) => ms + stepMs / 2), isTime: true };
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
