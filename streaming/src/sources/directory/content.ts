import { copyBytes } from "@windrow/core/array-bytes";
import { MissingFile } from "@windrow/sinks/stores/files";
import type { Store } from "@windrow/sinks/stores/store";
import type { FoundFile } from "@windrow/sinks/stores/walk";
import { isGzip } from "@windrow/sinks/text/encoding";
import { START_BYTES } from "./fingerprint.js";
import { GzipContent } from "./gzip-content.js";

/** A file's bytes up to the size it was listed with, decompressed if need be. */
export interface Content {
  /** Fills `into`, or stops short at the end, and gives the part that it filled. */
  read(startByte: number, into: Buffer): Promise<Uint8Array>;
  /** Why the bytes ended too soon. It is known once a read has stopped short. */
  readonly damage?: { readonly reason: string; readonly mayHeal: boolean };
  close?(): void;
}

export interface OpenFile {
  readonly kind: "text" | "gzip" | "parquet";
  readonly content: Content;
  /** The first `START_BYTES` of the content, or all of it. */
  readonly opening: Uint8Array;
}

/** The file was moved, removed or cut short after it was listed, so the listing is out of date. */
export class Disturbed extends Error {}

/** The magic word, and the first byte of a Thrift header, which no text has there. */
const PARQUET_START = Buffer.from("PAR1\x15", "latin1");

/** A file's kind is told by its first bytes, never by its name. */
export async function openFile(store: Store, file: FoundFile): Promise<OpenFile> {
  const stored = storedContent(store, file);
  const opening = await stored.read(0, Buffer.allocUnsafe(Math.min(file.sizeBytes, START_BYTES)));
  if ((await store.stat(file.path))?.id !== file.id) throw new Disturbed();
  const content = opening.length === file.sizeBytes ? contentInMemory(opening) : stored;
  if (isGzip(opening)) {
    const inflated = new GzipContent(content);
    const start = await inflated.read(0, Buffer.allocUnsafe(START_BYTES));
    return { kind: "gzip", content: inflated, opening: start };
  }
  const isParquet = PARQUET_START.equals(opening.subarray(0, PARQUET_START.length));
  return { kind: isParquet ? "parquet" : "text", content, opening };
}

export async function withFile<Result>(
  store: Store,
  file: FoundFile,
  use: (opened: OpenFile) => Promise<Result>,
): Promise<Result> {
  const opened = await openFile(store, file);
  return use(opened).finally(() => opened.content.close?.());
}

function storedContent(store: Store, { path, sizeBytes }: FoundFile): Content {
  return {
    async read(startByte, into) {
      const wanted = into.subarray(0, Math.max(sizeBytes - startByte, 0));
      if (wanted.length === 0) return wanted;
      try {
        if ((await store.read(path, startByte, wanted)) === wanted.length) return wanted;
      } catch (error) {
        if (!(error instanceof MissingFile)) throw error;
      }
      throw new Disturbed();
    },
  };
}

function contentInMemory(bytes: Uint8Array): Content {
  return {
    async read(startByte, into) {
      const wanted = bytes.subarray(startByte, startByte + into.length);
      copyBytes(wanted, into, 0);
      return into.subarray(0, wanted.length);
    },
  };
}
