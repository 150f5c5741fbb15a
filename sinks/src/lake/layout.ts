import { formatTime, type TimeRange } from "@windrow/core/time";
import type { PartFormatName } from "@windrow/formats/encoding";
import type { StoreEntry } from "../stores/store.js";

export const METADATA_FOLDER = "_windrow";
/** Its presence is what makes a folder a lake. */
export const SETTINGS_PATH = `${METADATA_FOLDER}/lake.json`;

/** Until this file exists, every window part has just the one window that it is named for. */
export const PACKED_MARK_PATH = `${METADATA_FOLDER}/packed`;

/** The commit log of all that rewrites committed parts: `recompute` and compaction. */
export const REWRITE_LOG = `${METADATA_FOLDER}/recompute`;

export interface WindowPart extends StoreEntry {
  readonly path: string;
  /** Of its first window. */
  readonly startMs: number;
  /** Covers the starts of its windows: where parts are packed, up to the shard's next part or the day's end. */
  readonly starts: TimeRange;
  readonly shard: number;
}

export interface ReadingsPart extends StoreEntry {
  readonly path: string;
  /** Covers the time of every reading in the part. */
  readonly times: TimeRange;
  readonly shard: number;
  /** The number of the commit that added it. */
  readonly commit: number;
}

const TIME = String.raw`(\d{8}T\d{6}\.\d{3}Z)`;
const WINDOW_NAME = new RegExp(String.raw`^part-${TIME}-(\d{5})\.(?:parquet|json)$`);
const READINGS_NAME = new RegExp(String.raw`^part-${TIME}-${TIME}-(\d{5})-(\d+)-\d+\.parquet$`);

export function shardName(shard: number): string {
  return String(shard).padStart(5, "0");
}

export function commitName(commit: number): string {
  return String(commit).padStart(10, "0");
}

/** A part is named for its first window. */
export function windowPath(startMs: number, shard: number, format: PartFormatName): string {
  return `windows/${dateFolder(startMs)}/part-${compactTime(startMs)}-${shardName(shard)}.${format}`;
}

/** Sets a file of the log apart from all others: the `index`th that a commit of a shard added. */
export function logFileId(shard: number, commit: number, index: number): string {
  return `${shardName(shard)}-${commitName(commit)}-${index}`;
}

/** `times` lies within one day. The name has its first and last millisecond. */
export function readingsPath(times: TimeRange, fileId: string): string {
  const span = `${compactTime(times.fromMs)}-${compactTime(times.toMs - 1)}`;
  return `readings/${dateFolder(times.fromMs)}/part-${span}-${fileId}.parquet`;
}

export function rejectedPath(fileId: string): string {
  return `rejected/part-${fileId}.json`;
}

/** What a window part's name says, or undefined for another file. */
export function parseWindowName(name: string): Pick<WindowPart, "startMs" | "shard"> | undefined {
  const [, start, shard] = WINDOW_NAME.exec(name) ?? [];
  return start ? { startMs: expand(start), shard: Number(shard) } : undefined;
}

export function parseReadingsName(
  name: string,
): Pick<ReadingsPart, "times" | "shard" | "commit"> | undefined {
  const [, first, last, shard, commit] = READINGS_NAME.exec(name) ?? [];
  if (!first || !last) return undefined;
  return {
    times: { fromMs: expand(first), toMs: expand(last) + 1 },
    shard: Number(shard),
    commit: Number(commit),
  };
}

/** The end of a name that `logFileId` made, or undefined. */
export function fileIdIn(name: string): string | undefined {
  return /-(\d{5}-\d+-\d+)\.\w+$/.exec(name)?.[1];
}

export function dateFolder(ms: number): string {
  return `date=${formatTime(ms).slice(0, 10)}`;
}

/** A time as file names have it: `20170508T222000.000Z`. */
export function compactTime(ms: number): string {
  return formatTime(ms).replaceAll(/[-:]/g, "");
}

function expand(text: string): number {
  return Date.parse(text.replace(/^(....)(..)(..T..)(..)/, "$1-$2-$3:$4:"));
}
