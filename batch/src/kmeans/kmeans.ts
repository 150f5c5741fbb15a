import { UsageError, WindrowError } from "@windrow/core/errors";
import type { Place } from "@windrow/core/places";
import { ALL_TIME, type Instant, parseTimeRange } from "@windrow/core/time";
import { countOf } from "@windrow/core/wording";
import { findInput } from "../inputs/find-input.js";
import type { JobInput } from "../inputs/splits.js";
import type { JobOptions } from "../job-context.js";
import { instantiate, loadJob } from "../job-source.js";
import type { BuiltInJobName } from "../jobs/built-in.js";
import { openOutputFolder } from "../outputs/output-folder.js";
import { collectPairs } from "../outputs/read-output.js";
import type { RunnerOptions } from "../runners/runner.js";
import { type Session, withSession } from "../session.js";
import { chooseCentres, nearestCentre, squaredDistance, sumOf, type Vector } from "./centres.js";
import type { RunningSum, Sampled } from "./cluster-jobs.js";
import { type KmeansSettings, parseKmeansSettings } from "./kmeans-settings.js";

export interface KmeansOptions extends RunnerOptions, Partial<KmeansSettings> {
  readonly from?: Instant;
  readonly to?: Instant;
  /** A new folder for each member's cluster, which `heatmap` draws. */
  readonly output?: string;
  readonly overwrite?: boolean;
}

export interface Cluster {
  readonly size: number;
  readonly centre: number[];
  /** A few, near the centre. */
  readonly members: Place[];
}

export interface KmeansResult {
  /** By the mean of the centre, lowest first. A cluster's number is its place here. */
  readonly clusters: Cluster[];
  readonly iterations: number;
  readonly hasConverged: boolean;
}

/** The first centres, and the members to show, are chosen from a sample of this many. */
const SAMPLE_SIZE = 10_000;
const MEMBERS_SHOWN = 5;

/** Clusters places by their 24-hour profile, or the vectors of `name#v1,v2,…` files. */
export async function kmeans(
  inputs: string | readonly string[],
  options: KmeansOptions = {},
): Promise<KmeansResult> {
  const settings = parseKmeansSettings(options);
  const { output, overwrite = false } = options;
  return withSession(options, { isTrusted: true }, async (session) => {
    const folder = output === undefined ? null : await openOutputFolder(session, output, overwrite);
    const points = await findPoints(session, [inputs].flat(), settings.field, options);
    const sample = await takeSample(session, points, settings);
    const vectors = sample.map(([, , vector]) => vector);
    const first = chooseCentres(vectors, settings.k, settings.seed);
    const { centres, sums, ...progress } = await iterate(session, points, first, settings);

    const clusters = sums
      .map(([index, total]) => ({ index, size: total[0], centre: meanOf(total) }))
      .sort((a, b) => sumOf(a.centre) - sumOf(b.centre) || a.index - b.index);
    if (clusters.length < settings.k) {
      session.logger.warn(`The input falls into only ${countOf(clusters.length, "cluster")}.`);
    }
    if (folder) {
      const numbers = centres.map((_, index) => clusters.findIndex((it) => it.index === index));
      const options = { centres: toJson(centres), numbers: JSON.stringify(numbers) };
      const job = await loadJob({ name: "kmeans:membership", options });
      await folder.publish((await session.runner.run(job, points, "pairs")).parts);
    }
    const described = clusters.map(({ index, size, centre }) => {
      const own = sample.filter(([, , vector]) => nearestCentre(centres, vector) === index);
      return { size, centre: [...centre], members: nearestMembers(own, centre) };
    });
    return { clusters: described, ...progress };
  });
}

/** Turns the input into points once, so that each iteration reads only those. */
async function findPoints(
  session: Session,
  inputs: readonly string[],
  field: string,
  options: KmeansOptions,
): Promise<JobInput> {
  const profiles = await loadJob({ name: "kmeans:profiles", options: { field } });
  const input = await findInput(
    session,
    instantiate(profiles).job,
    inputs,
    parseTimeRange(options),
  );
  const { findVectorLength } = await import("./vectors-job.js");
  const length = await findVectorLength(input.splits, field);
  if (length && (options.from ?? options.to) !== undefined) {
    throw new UsageError("Vectors have no times; leave out --from and --to.");
  }
  const job = length ? await loadJob({ name: "kmeans:vectors", options: { length } }) : profiles;
  const format = length ? "text" : "records";
  const { parts } = await session.runner.run(job, { ...input, format }, "encoded");
  return { format: "encoded", splits: parts, range: ALL_TIME };
}

async function takeSample(session: Session, points: JobInput, { k, seed }: KmeansSettings) {
  const size = Math.max(SAMPLE_SIZE, 10 * k);
  const pairs = await run<[null, Sampled]>(session, "kmeans:sample", { seed, size }, points);
  if (pairs.length > 0) return pairs.map(([, sampled]) => sampled);
  throw new WindrowError("There is nothing to cluster; check the input, --from and --to.");
}

/** The last `sums` are of the members that are nearest to each of the `centres` returned. */
async function iterate(
  session: Session,
  points: JobInput,
  first: Vector[],
  settings: KmeansSettings,
) {
  for (let centres = first, iterations = 1; ; iterations++) {
    const options = { centres: toJson(centres) };
    const sums = await run<[number, RunningSum]>(session, "kmeans:iteration", options, points);
    const means = new Map(sums.map(([index, total]) => [index, meanOf(total)]));
    const moved = centres.map((centre, index) => means.get(index) ?? centre);
    const hasConverged = moved.every(
      (centre, index) => Math.sqrt(squaredDistance(centre, centres[index]!)) <= settings.threshold,
    );
    if (hasConverged || iterations === settings.iterations) {
      return { centres, sums, iterations, hasConverged };
    }
    centres = moved;
  }
}

async function run<Output>(
  session: Session,
  name: BuiltInJobName,
  options: JobOptions,
  points: JobInput,
) {
  const { parts } = await session.runner.run(await loadJob({ name, options }), points, "encoded");
  return (await collectPairs(parts)) as Output[];
}

function nearestMembers(sample: Sampled[], centre: Vector): Place[] {
  return sample
    .map(([, member, vector]) => ({ member, distance: squaredDistance(vector, centre) }))
    .sort((a, b) => a.distance - b.distance)
    .slice(0, MEMBERS_SHOWN)
    .map(({ member }) => member);
}

function meanOf([count, sum]: RunningSum): Vector {
  return sum.map((total) => total / count);
}

function toJson(centres: readonly Vector[]): string {
  return JSON.stringify(centres.map((centre) => [...centre]));
}
