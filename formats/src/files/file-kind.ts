// A file's kind is told by its first bytes, never by its name.
import { bytesOf } from "@windrow/core/columns";
import { WindrowError } from "@windrow/core/errors";
import { MAGIC } from "../parquet/constants.js";

export type FileKind = "text" | "gzip" | "parquet";

/** How much of a file's start these functions look at. */
export const SIGNATURE_BYTES = 8;

/** Kinds that would otherwise be read as lines of nonsense, and what to do about each. */
const UNREADABLE_KINDS = [
  ["PK\x03\x04", "a zip archive or a spreadsheet", "unpack it, or save it as CSV"],
  ["\xd0\xcf\x11\xe0", "a spreadsheet", "save it as CSV"],
  ["\x28\xb5\x2f\xfd", "compressed with zstd", "unpack it, or use gzip"],
  ["\xfd7zXZ", "compressed with xz", "unpack it, or use gzip"],
  ...[..."123456789"].map((level) => [
    `BZh${level}1AY`,
    "compressed with bzip2",
    "unpack it, or use gzip",
  ]),
  ["\x89HDF", "HDF5 or netCDF", "convert it to CSV or Parquet"],
  ["CDF\x01", "netCDF", "convert it to CSV or Parquet"],
  ["\x89PNG", "a picture", "leave it out with a glob such as '*.csv'"],
];

export function fileKindOf(head: Uint8Array): FileKind {
  if (head[0] === 0x1f && head[1] === 0x8b) return "gzip";
  // A Thrift header follows Parquet's magic word. No text has such a byte there.
  return signatureOf(head).startsWith(MAGIC) && head[MAGIC.length]! >> 4 === 1 ? "parquet" : "text";
}

export function refuseUnreadableKind(head: Uint8Array, origin: string): void {
  const signature = signatureOf(head);
  const [, kind, remedy] = UNREADABLE_KINDS.find(([start]) => signature.startsWith(start!)) ?? [];
  if (kind) throw new WindrowError(`${origin} is ${kind}; ${remedy}.`);
}

function signatureOf(head: Uint8Array): string {
  return bytesOf(head).toString("latin1", 0, SIGNATURE_BYTES);
}
