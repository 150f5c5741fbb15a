import type { Json } from "@windrow/core/json";
import type { FoundFile } from "@windrow/sinks/stores";
import type { Fingerprint } from "./fingerprint.js";

/** A file as it stood at one moment. */
export type FileVersion = Pick<FoundFile, "location" | "id" | "sizeBytes" | "modifiedMs">;

/**
 * - `reading`: there is more to take.
 * - `waiting`: what is left is unfinished, and is taken when the file grows or settles.
 * - `done`: nothing is left until the file changes.
 * - `refused`: the rest could not be read. Each run tries again, since its flags may differ.
 */
export type ReadState = "reading" | "waiting" | "done" | "refused";

/** What is committed for each file. */
export type FilePosition = FileVersion & {
  readonly progress: ReadState;
  /** The bytes taken, counted after decompression. For a Parquet file, all of them. */
  readonly taken: Fingerprint;
  readonly framer?: Json;
  /** The Parquet rows taken. */
  readonly rows?: number;
  /** The last line taken had no ending. */
  readonly isMidLine?: true;
  /** Its name now holds other content, and that has been reported. */
  readonly isOverwritten?: true;
};

export function versionOf({ location, id, sizeBytes, modifiedMs }: FileVersion): FileVersion {
  return { location, id, sizeBytes, modifiedMs };
}

/** Whether two names lead to one unchanged file. */
export function isSameVersion(a: FileVersion, b: Omit<FileVersion, "location">): boolean {
  return a.id === b.id && a.sizeBytes === b.sizeBytes && a.modifiedMs === b.modifiedMs;
}

/** How lakes and checkpoints hold a position. It is a stored format: no field may be renamed. */
type StoredFilePositionV1 = {
  location: string;
  id: string;
  sizeBytes: number;
  modifiedMs: number;
  progress: "reading" | "waiting" | "done" | "refused";
  taken: { bytes: number; head: number; start: number; tail: number };
  framer?: Json;
  rows?: number;
  isMidLine?: true;
  isOverwritten?: true;
};

export function storePosition(position: FilePosition): StoredFilePositionV1 {
  const { progress, framer, rows, isMidLine, isOverwritten } = position;
  const { bytes, head, start, tail } = position.taken;
  const taken = { bytes, head, start, tail };
  return { ...versionOf(position), progress, taken, framer, rows, isMidLine, isOverwritten };
}

export function loadPosition(stored: Json): FilePosition {
  return stored as StoredFilePositionV1;
}
