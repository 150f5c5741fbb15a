import type { Bands } from "../drawing/field.js";

/** Evenly spaced coordinates: `count` of them, from `first`. */
interface Lattice {
  readonly first: number;
  readonly step: number;
  readonly count: number;
}

/** How far off its line a coordinate may be, in steps: enough for thirds written as 0.33. */
const TOLERANCE = 0.02;
/** Two neighbours may be up to this many steps apart and still reveal the step. */
const MAX_STEPS_IN_LEAST_GAP = 50;
/** A gap this many times wider than its neighbours is a hole, not a wide cell. */
const HOLE_RATIO = 3;

/** The coarsest lattice that has a line at each of the sorted, distinct `coordinates`. */
export function fitLattice(coordinates: Float64Array): Lattice | undefined {
  const first = coordinates[0]!;
  const span = coordinates.at(-1)! - first;
  // 0.1 + 0.2 and 0.3 are one line.
  const gaps = gapsOf(coordinates).filter((gap) => gap > span * 1e-12);
  if (gaps.length === 0) return { first, step: Math.max(1, Math.abs(first) * 1e-6), count: 1 };
  const leastGap = gaps.reduce((least, gap) => Math.min(least, gap));
  for (let parts = 1; parts <= MAX_STEPS_IN_LEAST_GAP; parts++) {
    const steps = gaps.reduce((sum, gap) => sum + Math.round((gap * parts) / leastGap), 0);
    const step = span / steps;
    // A finer step would fit anything by chance, so it must fit exactly.
    const tolerance = parts === 1 ? TOLERANCE : 1e-6;
    const isOnLine = (at: number) =>
      Math.abs((at - first) / step - Math.round((at - first) / step)) <= tolerance;
    if (coordinates.every(isOnLine)) return { first, step, count: steps + 1 };
  }
  return undefined;
}

/** A line keeps the exact coordinate of the places on it, by which they can be looked up. */
export function latticeBands({ first, step, count }: Lattice, coordinates: Float64Array): Bands {
  const edges = Array.from({ length: count + 1 }, (_, line) => first + (line - 0.5) * step);
  const positions = Array.from({ length: count }, (_, line) => {
    const at = first + line * step;
    return Math.abs(at) < step * 1e-9 ? 0 : at;
  });
  for (const at of coordinates) positions[Math.round((at - first) / step)] = at;
  return { edges, positions };
}

/** A band for each coordinate, which reaches halfway to its neighbours but not across a hole. */
export function unevenBands(coordinates: Float64Array): Bands {
  const gaps = gapsOf(coordinates);
  const edges = [coordinates[0]! - (gaps[0] ?? 1) / 2];
  const positions: number[] = [];
  coordinates.forEach((at, index) => {
    const gap = gaps[index] ?? gaps.at(-1) ?? 1;
    const usualGap = Math.max(gaps[index - 1] ?? 0, gaps[index + 1] ?? 0) || gap;
    positions.push(at);
    if (index < gaps.length && gap > HOLE_RATIO * usualGap) {
      positions.push(at + gap / 2);
      edges.push(at + usualGap / 2, at + gap - usualGap / 2);
    } else {
      edges.push(at + gap / 2);
    }
  });
  return { edges, positions };
}

/** Bands of equal size, numbered from 0. */
export function labelledBands(labels: readonly string[]): Bands {
  const positions = labels.map((_, band) => band);
  return { edges: [...positions, labels.length].map((band) => band - 0.5), positions, labels };
}

function gapsOf(coordinates: Float64Array): Float64Array {
  return coordinates.subarray(1).map((at, index) => at - coordinates[index]!);
}
