// The jobs that read points, as `Profiles` or `Vectors` wrote them.

import type { Place } from "@windrow/core/places";
import { Job, type Pairs } from "../job.js";
import { seededRandom } from "../seeded-random.js";
import { addVector, nearestCentre, type Vector } from "./centres.js";
import { membersOf, type Points, type PointsKey } from "./points.js";

export type Sampled = [rank: number, member: Place, vector: Vector];

/** The members of lowest rank. A rank depends on the name and the seed, not on who reads it. */
export class Sample extends Job<null, Sampled> {
  private readonly seed = this.option("seed", 0);
  private readonly size = this.option("size", 0);
  private readonly kept: Sampled[] = [];
  private worstRank = 1;

  override mapper(key: PointsKey, points: Points): void {
    for (const [member, vector] of membersOf(key, points)) {
      const rank = seededRandom(this.seed, String(member));
      if (rank <= this.worstRank) this.keep([rank, member, vector.slice()]);
    }
  }

  override *mapperFinal(): Pairs<null, Sampled> {
    for (const sampled of this.lowest()) yield [null, sampled];
  }

  override *reducer(_key: null, candidates: Iterable<Sampled>): Pairs<null, Sampled> {
    for (const sampled of candidates) this.keep(sampled);
    for (const sampled of this.lowest()) yield [null, sampled];
  }

  private keep(sampled: Sampled): void {
    if (this.kept.push(sampled) >= 2 * this.size) this.worstRank = this.lowest().at(-1)![0];
  }

  private lowest(): Sampled[] {
    this.kept.sort((a, b) => a[0] - b[0] || (String(a) < String(b) ? -1 : 1)).splice(this.size);
    return this.kept;
  }
}

/** A job that is given centres, as JSON. */
abstract class CentredJob<Key, Value> extends Job<Key, Value> {
  protected readonly centres = (JSON.parse(this.option("centres", "[]")) as number[][]).map(
    (centre) => Float64Array.from(centre),
  );
}

export type RunningSum = [count: number, sum: Vector];

/** One iteration: for each centre, the sum of the members that are nearest to it. */
export class Iteration extends CentredJob<number, RunningSum> {
  override mapper(key: PointsKey, points: Points): Pairs<number, RunningSum> {
    const sums = new Map<number, RunningSum>();
    for (const [, vector] of membersOf(key, points)) {
      const cluster = nearestCentre(this.centres, vector);
      const earlier = sums.get(cluster);
      if (earlier) addTo(earlier, 1, vector);
      else sums.set(cluster, [1, vector]);
    }
    return sums;
  }

  override *combiner(cluster: number, sums: Iterable<RunningSum>): Pairs<number, RunningSum> {
    const total: RunningSum = [0, new Float64Array(this.centres[cluster]!.length)];
    for (const [count, sum] of sums) addTo(total, count, sum);
    yield [cluster, total];
  }

  override reducer(cluster: number, sums: Iterable<RunningSum>): Pairs<number, RunningSum> {
    return this.combiner(cluster, sums);
  }
}

/** Each member with the number of its cluster, which the option `numbers` gives for each centre. */
export class Membership extends CentredJob<Place, object> {
  private readonly numbers: number[] = JSON.parse(this.option("numbers", "[]"));

  override *mapper(key: PointsKey, points: Points): Pairs<Place, object> {
    for (const [member, vector] of membersOf(key, points)) {
      const cluster = this.numbers[nearestCentre(this.centres, vector)];
      yield [member, { cluster, ...points.position }];
    }
  }
}

function addTo(total: RunningSum, count: number, sum: Vector): void {
  total[0] += count;
  addVector(total[1], sum);
}
