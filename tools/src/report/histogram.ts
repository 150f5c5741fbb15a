import { roundNumbers } from "../drawing/ticks.js";
import { type Bucket, type FloatHistogram, listBuckets } from "../summary/float-histogram.js";

/** Bin `i` counts the values in `[i * binWidth, (i + 1) * binWidth)`. */
export interface Histogram {
  readonly binWidth: number;
  readonly counts: readonly number[];
  /** How many values lie past the last bin. */
  readonly beyond: number;
}

const WANTED_BINS = 32;

export function histogramOf(buckets: FloatHistogram): Histogram {
  const listed = listBuckets(buckets);
  const reach = reachOf(listed);
  const binWidth = roundNumbers([0, reach], WANTED_BINS)[1]!;
  const counts = new Array<number>(Math.floor(reach / binWidth) + 1).fill(0);
  let beyond = 0;
  for (const { value, count } of listed) {
    const bin = Math.floor(value / binWidth);
    if (bin < counts.length) counts[bin]! += count;
    else beyond += count;
  }
  return { binWidth, counts, beyond };
}

/** Where the bins end: at the greatest value, unless a long tail would squash all the others. */
function reachOf(listed: readonly Bucket[]): number {
  const greatest = listed.at(-1)!.value;
  const bulkEnd = Math.min(quantileOf(listed, 0.995), 4 * quantileOf(listed, 0.9) || Infinity);
  return bulkEnd > 0 && greatest > 1.5 * bulkEnd ? bulkEnd : greatest || 1;
}

function quantileOf(listed: readonly Bucket[], share: number): number {
  let wanted = share * listed.reduce((sum, { count }) => sum + count, 0);
  for (const { value, count } of listed) {
    wanted -= count;
    if (wanted <= 0) return value;
  }
  return Number.NaN;
}
