/**
 * How often each value occurs, to 1 part in 4,096. A bucket is the top of a 32-bit float's bits,
 * so one pass serves any range of values, and the bins can be chosen afterwards.
 */
export type FloatHistogram = Float64Array;

export interface Bucket {
  readonly value: number;
  readonly count: number;
}

const DROPPED_BITS = 11;
const BUCKETS = 2 ** (31 - DROPPED_BITS);

export function emptyHistogram(): FloatHistogram {
  return new Float64Array(BUCKETS);
}

/** No value may be negative. NaN is skipped. */
export function countValues(counts: FloatHistogram, values: Float64Array): void {
  const bits = new Int32Array(new Float32Array(values).buffer);
  const [shift, mask] = [DROPPED_BITS, BUCKETS - 1];
  for (let row = 0; row < bits.length; row++) {
    if (!Number.isNaN(values[row]!)) counts[(bits[row]! >>> shift) & mask]!++;
  }
}

export function mergeHistograms(counts: FloatHistogram, other: FloatHistogram): void {
  for (let bucket = 0; bucket < BUCKETS; bucket++) counts[bucket]! += other[bucket]!;
}

/**
 * The buckets in use, in order. `value` is the top of a bucket, so that a round number such as
 * 0.3 is never taken to lie just under the edge of its bin.
 */
export function listBuckets(counts: FloatHistogram): Bucket[] {
  const float = new Float32Array(1);
  const floatBits = new Int32Array(float.buffer);
  const listed = [];
  for (let bucket = 0; bucket < BUCKETS; bucket++) {
    if (counts[bucket] === 0) continue;
    floatBits[0] = ((bucket + 1) << DROPPED_BITS) - 1;
    listed.push({
      value: bucket === 0 ? 0 : float[0]! || Number.MAX_VALUE,
      count: counts[bucket]!,
    });
  }
  return listed;
}
