import type { TimeRange } from "@windrow/core/time";
import type { ByteRange } from "@windrow/formats/files";

/** A file of rows, or a split of one. It is plain data, so it can be sent to another thread. */
export interface Part {
  readonly location: string;
  /** The length of the file, or of the split. */
  readonly sizeBytes: number;
  /** The file's version when it was found. Splits check it, so that they never mix two. */
  readonly version?: string;
  /** For a window part of a lake, the window starts that it stood for when it was found. */
  readonly starts?: TimeRange;
  /** Set on a split, which has the rows or row groups that begin in these bytes of the file. */
  readonly share?: ByteRange;
}

/**
 * Cuts a part into splits of at most about `maxBytes`, which together have each row once.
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
