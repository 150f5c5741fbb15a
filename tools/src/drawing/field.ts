/**
 * What a heat map shows. Like all of this folder, it is shared by the image, the report and the
 * browser, so it may use nothing of Node's.
 */
export type Field = Grid | Dots;

export type Extent = readonly [low: number, high: number];

/** The part of a field that is in sight. */
export interface View {
  readonly x: Extent;
  readonly y: Extent;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** A grid's columns or rows. Band `i` covers `[edges[i], edges[i + 1])`. */
export interface Bands {
  readonly edges: readonly number[];
  /** The coordinate that each band stands for. */
  readonly positions: readonly number[];
  readonly isTime?: boolean;
  /** What to call each band, where its coordinate means nothing. */
  readonly labels?: readonly string[];
}

interface Values {
  /** NaN where there is no data. */
  readonly values: Float64Array | Float32Array;
  /** The sensor behind each value, where places have names. */
  readonly names?: readonly (string | null)[];
}

/** Values run row by row, from the lowest `y` and the lowest `x`. */
export interface Grid extends Values {
  readonly kind: "grid";
  readonly columns: Bands;
  readonly rows: Bands;
}

export interface Dots extends Values {
  readonly kind: "dots";
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly view: View;
}

export function wholeView(field: Field): View {
  if (field.kind === "dots") return field.view;
  const extentOf = ({ edges }: Bands): Extent => [edges[0]!, edges.at(-1)!];
  return { x: extentOf(field.columns), y: extentOf(field.rows) };
}

export function spanOf([low, high]: Extent): number {
  return high - low;
}

/** The coordinate that lies `fraction` of the way along. */
export function along(extent: Extent, fraction: number): number {
  return extent[0] + fraction * spanOf(extent);
}

export function fractionOf(extent: Extent, coordinate: number): number {
  return (coordinate - extent[0]) / spanOf(extent);
}

/** How many of the sorted `numbers` are at most `limit`. */
export function countUpTo(numbers: ArrayLike<number>, limit: number): number {
  let low = 0;
  for (let high = numbers.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (numbers[middle]! <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The band that covers `coordinate`, or -1. */
export function bandAt({ edges }: Bands, coordinate: number): number {
  const band = countUpTo(edges, coordinate) - 1;
  return band < edges.length - 1 ? band : -1;
}

export function isTimeline(field: Field): field is Grid & { columns: { isTime: true } } {
  return field.kind === "grid" && field.columns.isTime === true;
}
