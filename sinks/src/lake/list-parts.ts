import { forEachAtOnce } from "@windrow/core/pool";
import { ALL_TIME, dayOf, overlaps, type TimeRange } from "@windrow/core/time";
import { listRecords } from "../commit-log/commit-record.js";
import { finishCommit } from "../commit-log/finish-commit.js";
import { readNewestRecord } from "../commit-log/read-log.js";
import { publishFile } from "../stores/files.js";
import type { Store, StoreEntry } from "../stores/store.js";
import {
  dateFolder,
  PACKED_MARK_PATH,
  parseReadingsName,
  parseWindowName,
  REWRITE_LOG,
  type ReadingsPart,
  type WindowPart,
} from "./layout.js";
import { readOutline } from "./part-outline.js";

export type DatedTable = "windows" | "readings";

type TableFile = StoreEntry & { readonly path: string };

const DAYS_AT_ONCE = 8;

/** The parts with windows that start in `starts`, by their first window and then by shard. */
export async function listWindowParts(lake: Store, starts = ALL_TIME): Promise<WindowPart[]> {
  const nextStarts = new Map<number, number>();
  const parts: WindowPart[] = [];
  const files = await listTable(lake, "windows", starts);
  const mayBePacked = (await lake.stat(PACKED_MARK_PATH)) !== undefined;
  for (const file of files.reverse()) {
    const named = parseWindowName(file.name);
    if (!named) continue;
    const { startMs, shard } = named;
    const toMs = mayBePacked
      ? Math.min(nextStarts.get(shard) ?? Infinity, dayOf(startMs).toMs)
      : startMs + 1;
    nextStarts.set(shard, startMs);
    const part = { ...file, ...named, starts: { fromMs: startMs, toMs } };
    if (!overlaps(part.starts, starts)) continue;
    if (startMs >= starts.fromMs || (await mayReach(lake, part, starts.fromMs))) parts.push(part);
  }
  return parts.reverse();
}

/** The parts that may hold readings in `range`, by their earliest reading. */
export async function listReadingsParts(lake: Store, range = ALL_TIME): Promise<ReadingsPart[]> {
  return (await listTable(lake, "readings", range)).flatMap((file) => {
    const named = parseReadingsName(file.name);
    return named && overlaps(named.times, range) ? { ...file, ...named } : [];
  });
}

/** The starts of the days of a table that overlap `range`, in order. */
export async function listDays(
  lake: Store,
  table: DatedTable,
  range: TimeRange,
): Promise<number[]> {
  const days = (await lake.list(table)).map(({ name }) =>
    Date.parse(/^date=(.{10})$/.exec(name)?.[1] ?? ""),
  );
  return days.filter((dayMs) => overlaps(dayOf(dayMs), range)).sort((a, b) => a - b);
}

/** Must come before the first part of several windows is committed. */
export async function markPacked(lake: Store): Promise<void> {
  if (!(await lake.stat(PACKED_MARK_PATH)))
    await publishFile(lake, PACKED_MARK_PATH, "Parts may hold several windows.\n");
}

/** A part that cannot be read is kept, for its reader to report. */
async function mayReach(lake: Store, part: WindowPart, startMs: number): Promise<boolean> {
  const outline = await readOutline(lake, part).catch(() => undefined);
  return !outline || outline.lastMs >= startMs;
}

/** By path. It never shows a rewrite half done. */
async function listTable(lake: Store, table: DatedTable, range: TimeRange): Promise<TableFile[]> {
  for (;;) {
    const rewrite = await readNewestRecord(lake, REWRITE_LOG);
    // A rewrite's writer follows it with an empty record once it is finished.
    if (rewrite?.swap || rewrite?.displaced) await finishCommit(lake, rewrite);

    const files: TableFile[] = [];
    await forEachAtOnce(await listDays(lake, table, range), DAYS_AT_ONCE, async (dayMs) => {
      const folder = `${table}/${dateFolder(dayMs)}`;
      for (const file of await lake.list(folder))
        files.push({ ...file, path: `${folder}/${file.name}` });
    });
    const isCurrent = (await listRecords(lake, REWRITE_LOG)).at(-1) === rewrite?.number;
    if (isCurrent) return files.sort((a, b) => (a.path < b.path ? -1 : 1));
  }
}
