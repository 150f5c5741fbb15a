import { roundNumbers } from "../drawing/ticks.js";
import { type FineCounts, listFineCounts } from "../survey/fine-counts.js";

/** Bin `i` counts the values in `[i * binWidth, (i + 1) * binWidth)`. */
export interface Histogram {
  readonly binWidth: number;
  readonly counts: readonly number[];
  /** How many values lie past the last bin. */
  readonly beyond: number;
}

const WANTED_BINS = 32;
/** The bins need not reach further than this share of values, so a few outliers cannot squash them. */
const COVERED_SHARE = 0.995;

export function histogramOf(fineCounts: FineCounts): Histogram {
  const listed = listFineCounts(fineCounts);
  const total = listed.reduce((sum, { count }) => sum + count, 0);
  let covered = 0;
  const edge = listed.find(({ count }) => {
    covered += count;
    return covered >= COVERED_SHARE * total;
  })!;
  const greatest = listed.at(-1)!.value;
  const reach = edge.value === 0 || greatest <= 1.5 * edge.value ? greatest : edge.value;
  const binWidth = roundNumbers([0, reach || 1], WANTED_BINS)[1]!;
  const counts = new Array<number>(Math.floor((reach || 1) / binWidth) + 1).fill(0);
  let beyond = 0;
  for (const { value, count } of listed) {
    const bin = Math.floor(value / binWidth);
    if (bin < counts.length) counts[bin]! += count;
    else beyond += count;
  }
  return { binWidth, counts, beyond };
}
