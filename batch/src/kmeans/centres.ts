import { seededRandom } from "../seeded-random.js";

export type Vector = Float64Array;

export function squaredDistance(a: Vector, b: Vector): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) {
    const difference = a[i]! - b[i]!;
    sum += difference * difference;
  }
  return sum;
}

/** The index of the nearest centre, or of the first of several. */
export function nearestCentre(centres: readonly Vector[], vector: Vector): number {
  let nearest = 0;
  let least = Infinity;
  for (let index = 0; index < centres.length; index++) {
    const distance = squaredDistance(centres[index]!, vector);
    if (distance < least) {
      nearest = index;
      least = distance;
    }
  }
  return nearest;
}

export function addVector(sum: Vector, vector: Vector): void {
  for (let i = 0; i < sum.length; i++) sum[i]! += vector[i]!;
}

/**
 * Greedy k-means++: candidates are drawn in proportion to their squared distance from the centres
 * so far, and the one that leaves the least distance in all becomes the next. It gives fewer than
 * `count` if there are not that many distinct vectors.
 */
export function chooseCentres(vectors: readonly Vector[], count: number, seed: number): Vector[] {
  const centres = [vectors[Math.floor(seededRandom(seed, "first") * vectors.length)]!];
  const candidateCount = 4 + Math.floor(Math.log(count));
  let distances = vectors.map((vector) => squaredDistance(vector, centres[0]!));
  while (centres.length < count && sumOf(distances) > 0) {
    const candidates = Array.from({ length: candidateCount }, (_, turn) => {
      const centre =
        vectors[pickByWeight(distances, seededRandom(seed, `${centres.length} ${turn}`))]!;
      const left = vectors.map((it, i) => Math.min(distances[i]!, squaredDistance(it, centre)));
      return { centre, left, cost: sumOf(left) };
    });
    const best = candidates.reduce((a, b) => (b.cost < a.cost ? b : a));
    centres.push(best.centre);
    distances = best.left;
  }
  return centres;
}

export function sumOf(numbers: Iterable<number>): number {
  let sum = 0;
  for (const number of numbers) sum += number;
  return sum;
}

function pickByWeight(weights: readonly number[], fraction: number): number {
  const target = fraction * sumOf(weights);
  let sum = 0;
  for (const [index, weight] of weights.entries()) {
    sum += weight;
    if (sum > target) return index;
  }
  return weights.findLastIndex((weight) => weight > 0);
}
