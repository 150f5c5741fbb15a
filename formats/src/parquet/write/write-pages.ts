import { growMemory, startKernel } from "@windrow/core/kernel";
import code from "#kernels/compress-page";
import type { ChunkSummary } from "../../encoding/part-format.js";
import { Codec, Encoding, PageType } from "../constants.js";
import { checksumOf } from "../page-checksum.js";
import type { ThriftWriter } from "./thrift-writer.js";

export interface Page {
  readonly type: number;
  readonly encoding: number;
  /** Counts nulls too. */
  readonly valueCount: number;
  /** The page's bytes, in pieces. */
  readonly body: readonly Uint8Array[];
}

interface Kernel {
  memory: WebAssembly.Memory;
  SNAPPY_TABLE_BYTES: WebAssembly.Global;
  compress(start: number, length: number, table: number, out: number): number;
}

/** A chunk is compressed only if that saves this share of it, since it then takes longer to read. */
const MIN_SAVED_SHARE = 1 / 32;
const SPARE_BYTES = 64;

let threadKernel: Kernel | undefined;

/** Writes a column chunk: a data page, maybe after a dictionary page, with Snappy where that pays. */
export function writePages(
  out: ThriftWriter,
  pages: readonly Page[],
): Omit<ChunkSummary, "nullCount" | "bounds"> {
  const startByte = out.length;
  const bodyBytes = byteLengthOf(pages.flatMap(({ body }) => body));
  const compressed = compressPages(pages, bodyBytes);
  const savedBytes = bodyBytes - byteLengthOf(compressed);
  const isCompressed = savedBytes > MIN_SAVED_SHARE * bodyBytes;

  let dictionaryBytes = 0;
  for (const [index, page] of pages.entries()) {
    dictionaryBytes = out.length - startByte;
    writePage(out, page, isCompressed ? [compressed[index]!] : page.body);
  }
  const byteLength = out.length - startByte;
  return {
    byteLength,
    uncompressedBytes: byteLength + (isCompressed ? savedBytes : 0),
    codec: isCompressed ? Codec.snappy : Codec.uncompressed,
    encoding: pages.at(-1)!.encoding,
    dictionaryBytes,
  };
}

/** Each page's body, until the next call. */
function compressPages(pages: readonly Page[], bodyBytes: number): Uint8Array[] {
  threadKernel ??= startKernel<Kernel>(code);
  const { memory, compress, SNAPPY_TABLE_BYTES } = threadKernel;
  const inputAt: number = SNAPPY_TABLE_BYTES.value;
  let outputAt = inputAt + bodyBytes + SPARE_BYTES;
  growMemory(memory, outputAt + 2 * bodyBytes + pages.length * SPARE_BYTES);
  const bytes = new Uint8Array(memory.buffer);
  return pages.map(({ body }) => {
    let length = 0;
    for (const piece of body) {
      bytes.set(piece, inputAt + length);
      length += piece.length;
    }
    const start = outputAt;
    outputAt = compress(inputAt, length, 0, start);
    return bytes.subarray(start, outputAt);
  });
}

/** Writes a `PageHeader` of parquet.thrift, and then the body as it is stored. */
function writePage(
  out: ThriftWriter,
  { type, encoding, valueCount, body }: Page,
  stored: readonly Uint8Array[],
): void {
  out.beginStruct();
  out.i32(1, type);
  out.i32(2, byteLengthOf(body)); // uncompressed_page_size
  out.i32(3, byteLengthOf(stored)); // compressed_page_size
  out.i32(4, checksumOf(stored));
  out.beginStruct(type === PageType.data ? 5 : 7); // data_page_header, dictionary_page_header
  out.i32(1, valueCount);
  out.i32(2, encoding);
  if (type === PageType.data) {
    out.i32(3, Encoding.rle); // definition_level_encoding
    out.i32(4, Encoding.rle); // repetition_level_encoding
  }
  out.endStruct();
  out.endStruct();
  for (const piece of stored) out.appendBytes(piece);
}

function byteLengthOf(pieces: readonly Uint8Array[]): number {
  return pieces.reduce((sum, piece) => sum + piece.length, 0);
}
