import type { ColumnBatch } from "@windrow/core/columns";
import { messageOf, WindrowError } from "@windrow/core/errors";
import type { Json } from "@windrow/core/json";
import type { TimeRange } from "@windrow/core/time";

/** A file of rows, or a share of one. It is plain data, so it can be sent to another thread. */
export interface Part {
  readonly location: string;
  /** The length of the file, or of the share. */
  readonly sizeBytes: number;
  /** The file's version when it was found. Shares check it, so that they never mix two. */
  readonly version?: string;
  /** Set on a share, which has the rows or row groups that begin in these bytes of the file. */
  readonly share?: ByteRange;
}

/** `[startByte, endByte)`. */
export interface ByteRange {
  readonly startByte: number;
  readonly endByte: number;
}

/** A row. Its times are epoch milliseconds. */
export type PartRecord = Record<string, Json | undefined>;

export interface ReadOptions {
  /** All of them by default. One that a part does not have is left out. */
  readonly columns?: readonly string[];
  /** Keeps the rows whose `window_start`, or else `time`, is in this range. */
  readonly range?: TimeRange;
}

/** Reads one kind of file. It may skip rows outside `range`, but need not. */
export interface PartReader {
  columns(options: ReadOptions): AsyncIterable<ColumnBatch>;
  records(options: ReadOptions): AsyncIterable<PartRecord[]>;
}

/**
 * Cuts a part into shares of at most about `maxBytes`, which together have each row once.
 * If the file turns out to be readable only from its start, as gzip is, the first has them all.
 */
export function splitPart(part: Part, maxBytes: number): Part[] {
  const count = Math.ceil(part.sizeBytes / maxBytes);
  if (count <= 1) return [part];
  const firstByte = part.share?.startByte ?? 0;
  const boundary = (index: number) => firstByte + Math.round((part.sizeBytes * index) / count);
  return Array.from({ length: count }, (_, index) => {
    const share = { startByte: boundary(index), endByte: boundary(index + 1) };
    return { ...part, sizeBytes: share.endByte - share.startByte, share };
  });
}

export function beginsIn({ startByte, endByte }: ByteRange, byte: number): boolean {
  return startByte <= byte && byte < endByte;
}

/** The error to show for a failure to decode a file. One that is ours already stays as it is. */
export function damaged(location: string, cause: unknown): WindrowError {
  if (cause instanceof WindrowError) return cause;
  const message = `${location} is damaged (${messageOf(cause)}); restore it or leave it out.`;
  return new WindrowError(message, { cause });
}
