import {
  type ColumnBatch,
  gather,
  groupRows,
  rankCodes,
  type TextColumn,
} from "@windrow/core/columns";
import { hashNumber, hashText, mixBits } from "@windrow/core/hash";
import { PointIndex } from "@windrow/core/places";
import { contains, floorTo, type TimeRange } from "@windrow/core/time";

/** Some readings of one period, for one bucket of places: what crosses the shuffle. */
export interface Block {
  readonly periodStartMs: number;
  /** Absent where the period is a single pane. */
  readonly time?: Float64Array;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly value: Float64Array;
  /** As a `TextColumn`, in the types that the shuffle takes. */
  readonly sensor?: { readonly texts: readonly string[]; readonly codes: Float64Array };
}

interface Blocking {
  readonly paneMs: number;
  /** A whole number of panes. */
  readonly periodMs: number;
  readonly bucketCount: number;
  /** Readings outside these are left out. */
  readonly times: TimeRange;
}

/** Neighbours in `y` share a bucket, so that a sweep's runs of places stay whole. */
const RUN_LENGTH = 1024;

/** Cuts a batch of readings into blocks, each with the number of its bucket. */
export function* blocksOf(batch: ColumnBatch, blocking: Blocking): Generator<[number, Block]> {
  const { time, x, y, value } = batch.columns as Record<"time" | "x" | "y" | "value", Float64Array>;
  const sensor = batch.columns.sensor as TextColumn | undefined;
  const hashes = sensor ? sensorHashes(sensor) : pointHashes(x, y);
  // It numbers pairs of numbers, which here are a period and a bucket.
  const blocks = new PointIndex();
  const blockOfRow = assignBlocks(time, hashes, blocking, blocks);
  for (const [block, rows] of groupRows(blockOfRow, blocks.size).entries()) {
    const columns = { x: gather(x, rows), y: gather(y, rows), value: gather(value, rows) };
    const own = {
      ...(blocking.periodMs > blocking.paneMs && { time: gather(time, rows) }),
      ...(sensor && { sensor: namesOf(sensor, rows) }),
    };
    yield [blocks.y[block]!, { periodStartMs: blocks.x[block]!, ...columns, ...own }];
  }
}

function namesOf({ texts, codes }: TextColumn, rows: Int32Array): Block["sensor"] {
  const { distinct, ranks } = rankCodes(gather(codes, rows), texts.length);
  return { texts: Array.from(distinct, (code) => texts[code]!), codes: new Float64Array(ranks) };
}

/** Overwrites `hashes` with each row's block, or -1. */
function assignBlocks(
  time: Float64Array,
  hashes: Int32Array,
  { periodMs, bucketCount, times }: Blocking,
  blocks: PointIndex,
): Int32Array {
  let block = -1;
  for (let row = 0, lastMs = Number.NaN, lastHash = 0; row < time.length; row++) {
    if (time[row] !== lastMs || hashes[row] !== lastHash) {
      lastMs = time[row]!;
      lastHash = hashes[row]!;
      const bucket = (lastHash >>> 8) % bucketCount;
      block = contains(times, lastMs) ? blocks.slotOf(floorTo(lastMs, periodMs), bucket) : -1;
    }
    hashes[row] = block;
  }
  return hashes;
}

function pointHashes(x: Float64Array, y: Float64Array): Int32Array {
  const hashes = new Int32Array(x.length);
  for (let row = 0; row < x.length; row++) {
    hashes[row] = hashNumber(x[row]!, (y[row]! / RUN_LENGTH) | 0);
  }
  return hashes;
}

function sensorHashes({ texts, codes }: TextColumn): Int32Array {
  const byCode = texts.map((name) => mixBits(hashText(name)));
  return codes.map((code) => byCode[code]!);
}
