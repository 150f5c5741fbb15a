/** The few of Parquet's constants that our own files use, from parquet.thrift. */
export const PageType = { data: 0, dictionary: 2 } as const;
export const Encoding = { plain: 0, plainDictionary: 2, rle: 3, deltaBinaryPacked: 5 } as const;
export const PhysicalType = { int64: 2, double: 5, byteArray: 6 } as const;
export const Codec = { uncompressed: 0, snappy: 1 } as const;

/** The types of Thrift's compact protocol, in which Parquet writes its metadata. */
export const CompactType = {
  true: 1,
  false: 2,
  byte: 3,
  i32: 5,
  i64: 6,
  double: 7,
  binary: 8,
  list: 9,
  struct: 12,
} as const;

export const MAGIC = "PAR1";

/** The footer's `created_by`. It changes if pages are ever written in a way that is new. */
export const WRITER = "windrow version 1.0.0 (build pages-2)";

/** Those whose files the fast reader takes. */
export const OWN_WRITERS = [WRITER, "windrow version 1.0.0 (build pages-1)"];
