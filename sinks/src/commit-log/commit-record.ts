import { createHash } from "node:crypto";
import { WindrowError } from "@windrow/core/errors";
import type { Json } from "@windrow/core/json";
import { commitName } from "../lake/layout.js";
import { locate, MissingFile, readWhole } from "../stores/files.js";
import type { Store } from "../stores/store.js";

/** A file that is durable under a name no reader looks at, and the path it is to have. */
export interface StagedFile {
  readonly stagedPath: string;
  readonly path: string;
}

/** A staged folder that takes the place of another, whose other files then join it. */
export interface FolderSwap extends StagedFile {
  /** The files that the staged folder supersedes: the size of each, by its name. */
  readonly supersedes: Readonly<Record<string, number>>;
}

/** What a commit does to files. */
export interface FileChanges {
  /** Each replaces whatever has its path. Paths must differ. */
  readonly files: readonly StagedFile[];
  /** Files with rows that `files` have too. They go first, so that no row is ever there twice. */
  readonly displaced?: readonly string[];
  readonly swap?: FolderSwap;
  readonly removals: readonly string[];
}

export interface CommitRecord<Summary> extends FileChanges {
  readonly number: number;
  /** The newest record, maybe this one, whose `changes` hold the whole state. */
  readonly base: number;
  /** Random for each writer, so that no two writers make the same record. */
  readonly writer: string;
  readonly timeMs: number;
  /** Whole in every record, so that one read gives it. Null until a writer has committed one. */
  readonly summary: Summary | null;
  /** Keys of the state and their new values. Null deletes a key. */
  readonly changes: readonly (readonly [string, Json])[];
}

export interface StoredRecord<Summary> extends CommitRecord<Summary> {
  readonly checksum: string;
  readonly sizeBytes: number;
}

// A record is one JSON object, laid out so that its checksum is at a fixed place:
//     {"sha256":"<64 hex digits>","record":<the bytes that were summed>}
const CHECKSUM_START = '{"sha256":"'.length;
const CHECKSUM_END = CHECKSUM_START + 64;
const BODY_START = CHECKSUM_END + '","record":'.length;
const END = "}\n";

export function commitsFolder(log: string): string {
  return `${log}/commits`;
}

export function recordPath(log: string, number: number): string {
  return `${commitsFolder(log)}/${commitName(number)}.json`;
}

export function encodeRecord(record: CommitRecord<unknown>): { bytes: Buffer; checksum: string } {
  const body = JSON.stringify(record);
  const checksum = sha256(body);
  return { bytes: Buffer.from(envelop(body, checksum)), checksum };
}

/** The numbers of the records there are, in order. */
export async function listRecords(store: Store, log: string): Promise<number[]> {
  const entries = await store.list(commitsFolder(log));
  const names = entries.map(({ name }) => name).filter((name) => /^\d+\.json$/.test(name));
  return names.map((name) => Number.parseInt(name, 10)).sort((a, b) => a - b);
}

export async function readRecord<Summary>(
  store: Store,
  log: string,
  number: number,
): Promise<StoredRecord<Summary> | undefined> {
  const bytes = await readWhole(store, recordPath(log, number));
  if (!bytes) return undefined;
  const text = bytes.toString();
  const body = text.slice(BODY_START, -END.length);
  const checksum = sha256(body);
  const record: CommitRecord<Summary> | undefined =
    text === envelop(body, checksum) ? JSON.parse(body) : undefined;
  if (record?.number !== number) throw unusableRecord(store, log, number, "damaged");
  return { ...record, checksum, sizeBytes: bytes.length };
}

/** A record's checksum, without reading the rest of it. */
export async function readChecksum(store: Store, log: string, number: number) {
  const head = Buffer.alloc(CHECKSUM_END);
  try {
    await store.read(recordPath(log, number), 0, head);
    return head.toString("latin1", CHECKSUM_START);
  } catch (error) {
    if (error instanceof MissingFile) return undefined;
    throw error;
  }
}

export function unusableRecord(
  store: Store,
  log: string,
  number: number,
  fault: "damaged" | "missing",
): WindrowError {
  return new WindrowError(
    `The commit record ${locate(store, recordPath(log, number))} is ${fault}; ` +
      "restore it from a backup, or start again in a new folder.",
  );
}

function envelop(body: string, checksum: string): string {
  return `{"sha256":"${checksum}","record":${body}${END}`;
}

function sha256(text: string): string {
  return createHash("sha256").update(text).digest("hex");
}
