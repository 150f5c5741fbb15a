import { UsageError, WindrowError } from "@windrow/core/errors";
import {
  ALL_TIME,
  cover,
  type Duration,
  type Instant,
  intersect,
  parsePositiveDuration,
  parseTimeRange,
  parseWindowing,
  RangeSet,
  startsHolding,
} from "@windrow/core/time";
import { type PartFormatName, parsePartFormat } from "@windrow/formats/encoding";
import {
  beginCorrection,
  beginView,
  type LakeSettings,
  MAX_UNPACKED_WINDOWS,
  METADATA_FOLDER,
  type Rebuild,
  type ShardRebuild,
} from "@windrow/sinks/lake";
import { locate, openStore, type Store } from "@windrow/sinks/stores";
import { loadJob } from "../job-source.js";
import { readPairs } from "../outputs/read-output.js";
import type { RunnerOptions } from "../runners/runner.js";
import { type Session, withSession } from "../session.js";
import { planPasses } from "./plan-passes.js";
import type { Piece } from "./windows-job.js";

export interface RecomputeOptions extends RunnerOptions {
  /** Only the windows that start in `[from, to)`. */
  readonly from?: Instant;
  readonly to?: Instant;
  /** A new folder for a view: other windows over the same readings, which leaves the lake alone. */
  readonly output?: string;
  /** For a view. Each is the lake's own by default. */
  readonly window?: Duration;
  readonly slide?: Duration;
  readonly format?: PartFormatName;
}

export interface RecomputeResult {
  /** The windows written, counted for each shard. */
  readonly windows: number;
  readonly rows: number;
}

/**
 * Replaces a lake's final windows with exact ones from its readings, late ones included. It is
 * safe beside a running stream, and each shard's windows change together or not at all.
 */
export function recompute(lake: string, options: RecomputeOptions = {}): Promise<RecomputeResult> {
  return withSession(options, { isTrusted: true }, async (session) => {
    const store = openStore(await session.resolve(lake));
    const rebuild = await begin(session, store, options);
    try {
      const result = { windows: 0, rows: 0 };
      for (const shard of rebuild.shards) {
        const { windows, rows } = await rebuildShard(session, store, shard, rebuild);
        result.windows += windows;
        result.rows += rows;
      }
      return result;
    } finally {
      await rebuild.close();
    }
  });
}

async function begin(session: Session, lake: Store, options: RecomputeOptions): Promise<Rebuild> {
  const { output, window, slide, format } = options;
  const range = parseTimeRange(options);
  if (output === undefined) {
    if ((window ?? slide ?? format) === undefined)
      return beginCorrection(lake, range, session.signal);
    throw new UsageError(
      "A lake keeps its own --window, --slide and --format; add -o DIR to build a view with others.",
    );
  }
  if (format !== undefined) parsePartFormat(format);
  const windowMs = window === undefined ? undefined : parsePositiveDuration(window, "--window");
  const slideMs = slide === undefined ? undefined : parsePositiveDuration(slide, "--slide");
  const view = openStore(await session.resolve(output));
  // A run that failed leaves only its settings, and should not stand in the way of the next.
  if ((await view.list("")).some(({ name }) => name !== METADATA_FOLDER)) {
    throw new WindrowError(`${output} is not empty; give -o a new folder for the view.`);
  }
  return beginView(lake, view, { windowMs, slideMs, format }, range, session.signal);
}

async function rebuildShard(
  session: Session,
  lake: Store,
  shard: ShardRebuild,
  { settings, mayPack }: Rebuild,
): Promise<RecomputeResult> {
  const isPacked = mayPack && countWindowsAtMost(shard, settings) > MAX_UNPACKED_WINDOWS;
  const starts = new RangeSet();
  let rows = 0;
  async function* counted() {
    for await (const piece of piecesOf(session, lake, shard, settings, isPacked)) {
      for (const range of piece.starts) starts.add(range);
      rows += piece.group.rowCount;
      yield piece;
    }
  }
  await shard.write(counted(), isPacked);
  return { windows: starts.lengthMs / settings.slideMs, rows };
}

async function* piecesOf(
  { runner, signal }: Session,
  lake: Store,
  shard: ShardRebuild,
  settings: LakeSettings,
  isPacked: boolean,
): AsyncGenerator<Piece> {
  for (const { plan, readings } of planPasses(settings, shard.starts, shard.readings)) {
    const job = await loadJob({
      name: "recompute:windows",
      options: { plan: JSON.stringify({ ...plan, isPacked }) },
    });
    const splits = readings.map(({ path, sizeBytes }) => ({
      location: locate(lake, path),
      sizeBytes,
    }));
    const { parts } = await runner.run(
      job,
      { format: "records", splits, range: ALL_TIME },
      "encoded",
    );
    for await (const piece of inOrder(
      parts.map((part) => readPairs([part]) as AsyncGenerator<[string, Piece], undefined>),
    )) {
      signal?.throwIfAborted();
      yield piece;
    }
    await Promise.all(parts.map(({ location }) => openStore(location).remove("")));
  }
}

/** By the times that the names of the log's parts give. */
function countWindowsAtMost(
  { starts, readings }: ShardRebuild,
  { windowMs, slideMs }: LakeSettings,
): number {
  const windowing = parseWindowing(windowMs, slideMs);
  const reached = readings.map(({ times }) =>
    intersect(
      starts,
      cover(startsHolding(windowing, times.fromMs), startsHolding(windowing, times.toMs - 1)),
    ),
  );
  return new RangeSet(reached).lengthMs / slideMs;
}

/** Merges reducers' outputs, each of which is in order. On Hadoop, their keys interleave. */
async function* inOrder(
  outputs: readonly AsyncGenerator<[key: string, piece: Piece], undefined>[],
): AsyncGenerator<Piece> {
  try {
    const heads = await Promise.all(outputs.map(async (output) => (await output.next()).value));
    for (;;) {
      const least = heads.reduce(
        (best, head, at) => (head && !(heads[best] && heads[best][0] <= head[0]) ? at : best),
        0,
      );
      if (!heads[least]) return;
      yield heads[least][1];
      heads[least] = (await outputs[least]!.next()).value;
    }
  } finally {
    await Promise.all(outputs.map((output) => output.return(undefined)));
  }
}
