import {
  ALL_TIME,
  contains,
  DAY_MS,
  floorTo,
  formatTime,
  overlaps,
  type TimeRange,
} from "@windrow/core/time";
import type { PartFormatName } from "@windrow/formats/encoding";
import type { Store, StoreEntry } from "../stores/store.js";

export const METADATA_FOLDER = "_windrow";
/** Its presence is what makes a folder a lake. */
export const SETTINGS_PATH = `${METADATA_FOLDER}/lake.json`;

export interface WindowPart extends StoreEntry {
  readonly path: string;
  readonly startMs: number;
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

/** The parts of the windows that start in `starts`, by start and then by shard. */
export async function listWindowParts(lake: Store, starts = ALL_TIME): Promise<WindowPart[]> {
  const files = await listTable(lake, "windows", starts);
  return files.flatMap((file) => {
    const [, start, shard] = WINDOW_NAME.exec(file.name) ?? [];
    if (!start || !contains(starts, expand(start))) return [];
    return { ...file, startMs: expand(start), shard: Number(shard) };
  });
}

/** The parts that may hold readings in `range`, by their earliest reading. */
export async function listReadingsParts(lake: Store, range = ALL_TIME): Promise<ReadingsPart[]> {
  const files = await listTable(lake, "readings", range);
  return files.flatMap((file) => {
    const [, first, last, shard, commit] = READINGS_NAME.exec(file.name) ?? [];
    if (!first || !last) return [];
    const times = { fromMs: expand(first), toMs: expand(last) + 1 };
    if (!overlaps(times, range)) return [];
    return { ...file, times, shard: Number(shard), commit: Number(commit) };
  });
}

/** The folders, of both tables, of the days that end at or before `timeMs`. */
export async function listDaysBefore(lake: Store, timeMs: number): Promise<string[]> {
  const range = { fromMs: -Infinity, toMs: floorTo(timeMs, DAY_MS) };
  return [
    ...(await listDays(lake, "readings", range)),
    ...(await listDays(lake, "windows", range)),
  ];
}

async function listDays(lake: Store, table: string, range: TimeRange): Promise<string[]> {
  const days = (await lake.list(table)).filter(({ name }) => {
    const fromMs = Date.parse(/^date=(.{10})$/.exec(name)?.[1] ?? "");
    return overlaps({ fromMs, toMs: fromMs + DAY_MS }, range);
  });
  return days.map(({ name }) => `${table}/${name}`);
}

async function listTable(lake: Store, table: string, range: TimeRange) {
  const files: (StoreEntry & { path: string })[] = [];
  for (const folder of await listDays(lake, table, range)) {
    for (const file of await lake.list(folder)) {
      files.push({ ...file, path: `${folder}/${file.name}` });
    }
  }
  return files.sort((a, b) => (a.path < b.path ? -1 : 1));
}

function dateFolder(ms: number): string {
  return `date=${formatTime(ms).slice(0, 10)}`;
}

/** A time as file names have it: `20170508T222000.000Z`. */
export function compactTime(ms: number): string {
  return formatTime(ms).replaceAll(/[-:]/g, "");
}

function expand(text: string): number {
  return Date.parse(text.replace(/^(....)(..)(..T..)(..)/, "$1-$2-$3:$4:"));
}
