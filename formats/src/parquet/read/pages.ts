import { PageType } from "../constants.js";
import { checksumOf } from "../page-checksum.js";
import { ThriftReader } from "./thrift-reader.js";

export interface StoredPage {
  readonly isDictionary: boolean;
  readonly valueCount: number;
  readonly encoding: number | undefined;
  readonly body: Buffer;
  readonly uncompressedBytes: number;
  /** The bytes that follow the page. */
  readonly rest: Buffer;
}

/** Of parquet.thrift: type, sizes, checksum, and the header of a data or a dictionary page. */
type PageHeader = {
  1: number;
  2: number;
  3: number;
  4?: number;
  5?: { 1: number; 2: number };
  7?: { 1: number };
};

/** The page that `bytes` begin with. Throws if it is not as it was written. */
export function readPage(bytes: Buffer): StoredPage {
  const { header, body, rest } = splitPage(bytes);
  const { 1: type, 4: checksum, 5: data, 7: dictionary } = header;
  const isDictionary = type === PageType.dictionary;
  const valueCount = (isDictionary ? dictionary : data)?.[1];
  if (valueCount === undefined || checksumOf([body]) !== checksum) {
    throw new Error("a page fails its checksum");
  }
  return {
    isDictionary,
    valueCount,
    encoding: data?.[2],
    body,
    uncompressedBytes: header[2],
    rest,
  };
}

/** Throws if a page of a column chunk fails its checksum. Most writers give none. */
export function checkPages(chunk: Buffer): void {
  for (let rest = chunk; rest.length > 0; ) {
    const page = splitPage(rest);
    const checksum = page.header[4];
    if (checksum === undefined) return;
    if (checksumOf([page.body]) !== checksum) throw new Error("a page fails its checksum");
    rest = page.rest;
  }
}

function splitPage(bytes: Buffer) {
  const reader = new ThriftReader(bytes);
  const header = reader.readStruct<PageHeader>();
  const end = reader.offset + header[3];
  return { header, body: bytes.subarray(reader.offset, end), rest: bytes.subarray(end) };
}
