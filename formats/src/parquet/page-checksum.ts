import { crc32 } from "node:zlib";
import { growMemory, startKernel } from "@windrow/core/kernel";
import code from "#kernels/shorten-for-crc";

interface Kernel {
  memory: WebAssembly.Memory;
  REMAINDER_BYTES: WebAssembly.Global;
  shorten(end: number): void;
}

const MIN_SHORTENED_BYTES = 8192;
const VECTOR_BYTES = 16;
/** zlib inverts the checksum that it is told to go on from, so this one starts it at zero. */
const NO_INVERSION = 0xffff_ffff;

let threadKernel: Kernel | undefined;

/** A page's CRC-32, signed as Parquet stores it. zlib alone takes several times as long. */
export function checksumOf(pieces: readonly Uint8Array[]): number {
  const byteLength = pieces.reduce((sum, piece) => sum + piece.length, 0);
  if (byteLength < MIN_SHORTENED_BYTES) return crc32(Buffer.concat(pieces)) | 0;

  threadKernel ??= startKernel<Kernel>(code);
  const { memory, shorten } = threadKernel;
  const remainderBytes: number = threadKernel.REMAINDER_BYTES.value;
  const end = remainderBytes + VECTOR_BYTES * Math.ceil(byteLength / VECTOR_BYTES);
  const start = end - byteLength;
  growMemory(memory, end + remainderBytes);

  // CRC-32 inverts a message's first four bytes. Once that is done, leading zeros change nothing.
  const bytes = Buffer.from(memory.buffer).fill(0, remainderBytes, start);
  let at = start;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  bytes.writeInt32LE(~bytes.readInt32LE(start), start);
  shorten(end);
  return crc32(bytes.subarray(end, end + remainderBytes), NO_INVERSION) | 0;
}
