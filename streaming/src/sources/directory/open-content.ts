import { copyBytes } from "@windrow/core/columns";
import { type FileKind, fileKindOf } from "@windrow/formats/files";
import { type FoundFile, MissingFile, type Store } from "@windrow/sinks/stores";
import type { Content } from "./file-content.js";
import { HEAD_BYTES, START_BYTES } from "./fingerprint.js";
import { GzipContent } from "./gzip-content.js";

export interface OpenContent {
  readonly kind: FileKind;
  readonly content: Content;
  /** The first `START_BYTES` of the content, or all of it. Of long text, maybe only `HEAD_BYTES`. */
  readonly opening: Uint8Array;
}

/** The file was moved, removed or cut short after it was listed, so the listing is out of date. */
export class FileChanged extends Error {}

/** `isForReading` spares long text its start, which only serves to recognise it. */
export async function openContent(
  store: Store,
  file: FoundFile,
  isForReading = false,
): Promise<OpenContent> {
  const stored = storedContent(store, file);
  const readStart = (length: number) =>
    stored.read(0, Buffer.allocUnsafe(Math.min(file.sizeBytes, length)));
  const head =
    isForReading && file.sizeBytes > START_BYTES ? await readStart(HEAD_BYTES) : undefined;
  const opening = head && fileKindOf(head) !== "parquet" ? head : await readStart(START_BYTES);
  if ((await store.stat(file.path))?.id !== file.id) throw new FileChanged();
  const content = opening.length === file.sizeBytes ? contentInMemory(opening) : stored;
  const kind = fileKindOf(opening);
  if (kind === "gzip") {
    const inflated = new GzipContent(content);
    const start = await inflated.read(0, Buffer.allocUnsafe(START_BYTES));
    return { kind, content: inflated, opening: start };
  }
  return { kind, content, opening };
}

export async function withFile<Result>(
  store: Store,
  file: FoundFile,
  use: (opened: OpenContent) => Promise<Result>,
): Promise<Result> {
  const opened = await openContent(store, file);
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
      throw new FileChanged();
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
