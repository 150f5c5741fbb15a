import { CHUNK_BYTES } from "@windrow/formats/text";
import type { PartitionFetch } from "./client/protocol.js";
import type { RecordBatch } from "./records/record-batch.js";

/** About what one round of fetches brings. Two rounds are held at most, which bounds memory. */
const ROUND_BYTES = 4 * CHUNK_BYTES;
const MIN_FETCH_BYTES = 32 * 1024;
/** Compaction can leave offsets at a partition's end for which no fetch gives anything. */
const MAX_EMPTY_FETCHES = 5;

/** The offsets `[fromOffset, toOffset)` of one partition. */
export interface Span {
  readonly partition: number;
  readonly fromOffset: number;
  readonly toOffset: number;
}

interface Cursor extends Span {
  offset: number;
  /** The fraction of the span that the last fetch covered. */
  stride: number;
  largestBatchBytes: number;
  emptyFetches: number;
}

/**
 * Plans the fetches of one scan so that all partitions are about the same fraction through their
 * spans. A backlog built up over the same time in each, so that keeps their event times together.
 */
export class FetchPlanner {
  /** The spans that were given up, from where nothing more came. */
  readonly emptySpans: Span[] = [];
  private readonly cursors = new Map<number, Cursor>();
  private slowest: Cursor | undefined;

  constructor(spans: readonly Span[]) {
    for (const span of spans.filter(({ fromOffset, toOffset }) => fromOffset < toOffset)) {
      const start = { offset: span.fromOffset, stride: 0, largestBatchBytes: 0, emptyFetches: 0 };
      this.cursors.set(span.partition, { ...span, ...start });
    }
  }

  /** Empty when all is read. The slowest is first, because brokers always serve the first. */
  nextRound(): PartitionFetch[] {
    const cursors = [...this.cursors.values()].sort((a, b) => progressOf(a) - progressOf(b));
    const [slowest] = cursors;
    this.slowest = slowest;
    if (!slowest) return [];
    const horizon = progressOf(slowest) + slowest.stride;
    const due =
      slowest.emptyFetches > 0 ? [slowest] : cursors.filter((c) => progressOf(c) <= horizon);
    const allLeft = cursors.reduce((sum, cursor) => sum + offsetsLeft(cursor), 0);

    const round: PartitionFetch[] = [];
    let roundBytes = 0;
    for (const cursor of due) {
      const share = Math.min(CHUNK_BYTES, Math.ceil((ROUND_BYTES * offsetsLeft(cursor)) / allLeft));
      const maxBytes = Math.max(share, MIN_FETCH_BYTES, cursor.largestBatchBytes);
      round.push({ partition: cursor.partition, fetchOffset: cursor.offset, maxBytes });
      roundBytes += maxBytes;
      if (roundBytes >= ROUND_BYTES) break;
    }
    return round;
  }

  /** Moves past what a fetch gave. Returns the batches within the span, and the offset after. */
  advance(
    partition: number,
    fetched: readonly RecordBatch[],
  ): { batches: RecordBatch[]; nextOffset: number } {
    const cursor = this.cursors.get(partition)!;
    const batches = fetched.filter(({ baseOffset }) => baseOffset < cursor.toOffset);
    const reached = batches.length < fetched.length ? cursor.toOffset : batches.at(-1)?.nextOffset;
    for (const { bytes } of batches) {
      cursor.largestBatchBytes = Math.max(cursor.largestBatchBytes, bytes.length);
    }
    if (reached !== undefined && reached > cursor.offset) this.move(cursor, reached);
    else if (cursor === this.slowest) this.countEmptyFetch(cursor);
    return { batches, nextOffset: cursor.offset };
  }

  private move(cursor: Cursor, offset: number): void {
    cursor.stride = (offset - cursor.offset) / (cursor.toOffset - cursor.fromOffset);
    cursor.offset = offset;
    cursor.emptyFetches = 0;
    if (offset >= cursor.toOffset) this.cursors.delete(cursor.partition);
  }

  private countEmptyFetch(cursor: Cursor): void {
    if (++cursor.emptyFetches < MAX_EMPTY_FETCHES) return;
    const { partition, offset, toOffset } = cursor;
    this.emptySpans.push({ partition, fromOffset: offset, toOffset });
    this.cursors.delete(partition);
  }
}

function progressOf({ fromOffset, offset, toOffset }: Cursor): number {
  return (offset - fromOffset) / (toOffset - fromOffset);
}

function offsetsLeft({ offset, toOffset }: Cursor): number {
  return toOffset - offset;
}
