// Summarizes the doubles at VALUES. NaN is a null, and is skipped.
// The results are left at address 0: count, sum, lost, min, max, squares and drift.

const VALUES: usize = 64;

// @inline
function addLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** What rounding dropped when `sum` became `next`: Knuth's two-sum. */
// @inline
function dropped(sum: v128, term: v128, next: v128): v128 {
  const taken = f64x2.sub(next, sum);
  return f64x2.add(f64x2.sub(sum, f64x2.sub(next, taken)), f64x2.sub(term, taken));
}

// @inline
function zeroIfNull(pair: v128): v128 {
  return v128.and(pair, f64x2.eq(pair, pair));
}

/** `length` is a multiple of 4. */
export function total(length: u32): void {
  let counts = i64x2.splat(0);
  let sums = f64x2.splat(0);
  let lost = f64x2.splat(0);
  let least = f64x2.splat(Infinity);
  let greatest = f64x2.splat(-Infinity);
  for (let at = VALUES; at < VALUES + length * 8; at += 16) {
    const pair = v128.load(at);
    // A true comparison is -1.
    counts = i64x2.sub(counts, f64x2.eq(pair, pair));
    least = f64x2.pmin(least, pair);
    greatest = f64x2.pmax(greatest, pair);
    const terms = zeroIfNull(pair);
    const next = f64x2.add(sums, terms);
    lost = f64x2.add(lost, dropped(sums, terms, next));
    sums = next;
  }
  const swapped = v128.shuffle<f64>(sums, sums, 1, 0);
  const both = f64x2.add(sums, swapped);
  store<f64>(0, <f64>(i64x2.extract_lane(counts, 0) + i64x2.extract_lane(counts, 1)));
  store<f64>(8, f64x2.extract_lane(both, 0));
  store<f64>(16, addLanes(lost) + f64x2.extract_lane(dropped(sums, swapped, both), 0));
  store<f64>(24, Math.min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1)));
  store<f64>(32, Math.max(f64x2.extract_lane(greatest, 0), f64x2.extract_lane(greatest, 1)));
}

/** Sums the distances from `mean`, and their squares. `length` is a multiple of 4. */
export function spread(length: u32, mean: f64): void {
  const means = f64x2.splat(mean);
  let squares = f64x2.splat(0);
  let drift = f64x2.splat(0);
  for (let at = VALUES; at < VALUES + length * 8; at += 32) {
    const first = zeroIfNull(f64x2.sub(v128.load(at), means));
    const second = zeroIfNull(f64x2.sub(v128.load(at, 16), means));
    squares = f64x2.add(squares, f64x2.add(f64x2.mul(first, first), f64x2.mul(second, second)));
    drift = f64x2.add(drift, f64x2.add(first, second));
  }
  store<f64>(40, addLanes(squares));
  store<f64>(48, addLanes(drift));
}
