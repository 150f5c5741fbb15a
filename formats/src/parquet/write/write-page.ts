import { Encoding, PageType } from "../constants.js";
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

/** Writes a `PageHeader` of parquet.thrift, and then the body. */
export function writePage(out: ThriftWriter, { type, encoding, valueCount, body }: Page): void {
  const byteLength = body.reduce((sum, piece) => sum + piece.length, 0);
  out.beginStruct();
  out.i32(1, type);
  out.i32(2, byteLength); // uncompressed_page_size
  out.i32(3, byteLength); // compressed_page_size
  out.i32(4, checksumOf(body));
  out.beginStruct(type === PageType.data ? 5 : 7); // data_page_header, dictionary_page_header
  out.i32(1, valueCount);
  out.i32(2, encoding);
  if (type === PageType.data) {
    out.i32(3, Encoding.rle); // definition_level_encoding
    out.i32(4, Encoding.rle); // repetition_level_encoding
  }
  out.endStruct();
  out.endStruct();
  for (const piece of body) out.append(piece);
}
