import { checksumOf } from "./checksum.js";
import { Encoding, PageType } from "./format.js";
import { ThriftType, type ThriftWriter } from "./thrift-writer.js";

export interface Page {
  readonly type: number;
  readonly encoding: number;
  /** Counts nulls too. */
  readonly valueCount: number;
  /** The page's bytes, in pieces. */
  readonly body: readonly Uint8Array[];
}

/** Writes a `PageHeader`, with the field names and ids of parquet.thrift, and then the body. */
export function writePage(out: ThriftWriter, { type, encoding, valueCount, body }: Page): void {
  const byteLength = body.reduce((sum, piece) => sum + piece.length, 0);

  out.writeStructBegin();
  writeInteger(out, "type", 1, type);
  writeInteger(out, "uncompressed_page_size", 2, byteLength);
  writeInteger(out, "compressed_page_size", 3, byteLength);
  writeInteger(out, "crc", 4, checksumOf(body));
  if (type === PageType.data) out.writeFieldBegin("data_page_header", ThriftType.struct, 5);
  else out.writeFieldBegin("dictionary_page_header", ThriftType.struct, 7);

  out.writeStructBegin();
  writeInteger(out, "num_values", 1, valueCount);
  writeInteger(out, "encoding", 2, encoding);
  if (type === PageType.data) {
    writeInteger(out, "definition_level_encoding", 3, Encoding.rle);
    writeInteger(out, "repetition_level_encoding", 4, Encoding.rle);
  }
  endStruct(out);

  endStruct(out);
  for (const piece of body) out.append(piece);
}

function writeInteger(out: ThriftWriter, name: string, id: number, value: number): void {
  out.writeFieldBegin(name, ThriftType.i32, id);
  out.writeI32(value);
}

function endStruct(out: ThriftWriter): void {
  out.writeFieldStop();
  out.writeStructEnd();
}
