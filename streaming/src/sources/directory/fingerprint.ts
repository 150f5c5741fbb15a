import { crc32 } from "node:zlib";

/**
 * Tells whether a file still begins with the bytes that were read from it, whatever has become of
 * its name and inode. It covers their start and their end, so checking it has a bounded cost.
 *
 *     |<- head ->|
 *     |<------- start ------->|            |<- tail ->|
 *     |<------------------- bytes ------------------->|   not yet read …
 */
export type Fingerprint = {
  readonly bytes: number;
  /** A hash that can be taken at every length in one pass, so that a file can be looked up by it. */
  readonly head: number;
  readonly start: number;
  readonly tail: number;
};

export const HEAD_BYTES = 4096;
export const START_BYTES = 256 * 1024;
const TAIL_BYTES = 1024;

export const NOTHING_READ: Fingerprint = { bytes: 0, head: 0, start: 0, tail: 0 };

export function headLength({ bytes }: Fingerprint): number {
  return Math.min(bytes, HEAD_BYTES);
}

export function tailLength({ bytes }: Fingerprint): number {
  return Math.min(bytes, TAIL_BYTES);
}

/** `window` is the old tail, followed by the bytes that have been read since. */
export function extend(print: Fingerprint, window: Uint8Array): Fingerprint {
  const added = window.subarray(tailLength(print));
  const upTo = (limit: number) => added.subarray(0, Math.max(limit - print.bytes, 0));
  return {
    bytes: print.bytes + added.length,
    head: hashHead(upTo(HEAD_BYTES), print.head),
    start: crc32(upTo(START_BYTES), print.start),
    tail: crc32(window.subarray(-TAIL_BYTES)),
  };
}

/** Whether `window`, read from where the tail begins, does begin with it. */
export function beginsWithTail(print: Fingerprint, window: Uint8Array): boolean {
  const length = tailLength(print);
  return window.length >= length && crc32(window.subarray(0, length)) === print.tail;
}

/** Whether `opening`, which is a file's first `START_BYTES` or all of it, has the same start. */
export function hasSameStart(print: Fingerprint, opening: Uint8Array): boolean {
  return crc32(opening.subarray(0, print.bytes)) === print.start;
}

/** FNV-1a, going on from `hash`. */
export function hashHead(bytes: Uint8Array, hash: number): number {
  let next = hash;
  for (let at = 0; at < bytes.length; at++) next = Math.imul(next ^ bytes[at]!, 0x01000193);
  return next;
}
