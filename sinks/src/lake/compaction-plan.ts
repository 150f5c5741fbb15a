import { basename } from "node:path/posix";
import { collect } from "@windrow/core/pool";
import { cover, dayOf } from "@windrow/core/time";
import { partFormat } from "@windrow/formats/encoding";
import type { Contents, Store, StoreEntry } from "../stores/store.js";
import { copyGroups, copyWindows, giveWay, readCommitted } from "./copy-rows.js";
import {
  fileIdIn,
  type ReadingsPart,
  readingsPath,
  rejectedPath,
  type WindowPart,
  windowPath,
} from "./layout.js";
import { listReadingsParts, listWindowParts, markPacked } from "./list-parts.js";
import {
  LARGE_WINDOW_ROWS,
  PACKED_PART_ROWS,
  type PartStager,
  packWindows,
} from "./pack-windows.js";
import { readOutline } from "./part-outline.js";
import { readingSchema } from "./schemas.js";
import type { LakeSettings } from "./settings.js";

/** Small parts of one shard that are to become fewer. */
export interface Merge {
  readonly parts: readonly TablePart[];
  /** Writes their rows through `write`, which takes a file's name. */
  copy(write: (name: string, contents: Contents) => Promise<void>): Promise<void>;
}

type TablePart = StoreEntry & { readonly path: string; readonly shard: number };

export interface CompactionScope {
  readonly lake: Store;
  readonly settings: LakeSettings;
  readonly signal: AbortSignal | undefined;
}

/** A file this short is small without a look at it. */
const TINY_BYTES = 16 * 1024;
const MAX_SMALL_BYTES = 32 * 1024 * 1024;
const PACKED_REJECTED_BYTES = 8 * 1024 * 1024;

/** Only neighbours are merged, since a part's windows are consecutive. */
export async function planWindows(
  { lake, settings, signal }: CompactionScope,
  dayMs: number,
): Promise<Merge[]> {
  const runs: WindowPart[][] = [];
  for (const parts of byShard(await listWindowParts(lake, dayOf(dayMs)))) {
    runs.push([]);
    for (const part of parts) {
      if (await isSmall({ lake, signal }, part, part.startMs)) runs.at(-1)!.push(part);
      else runs.push([]);
    }
  }
  return runs.map((parts) => ({
    parts,
    async copy(write) {
      await markPacked(lake);
      const stage: PartStager = (startMs, contents) =>
        write(basename(windowPath(startMs, parts[0]!.shard, settings.format)), contents);
      await collect(
        packWindows(
          copyWindows(lake, parts, settings, { signal }),
          { ...settings, isPacked: true },
          stage,
        ),
      );
    },
  }));
}

/** A merged part takes the id of the newest part in it, so that it is in no earlier snapshot. */
export async function planReadings(
  { lake, settings, signal }: CompactionScope,
  dayMs: number,
): Promise<Merge[]> {
  const schema = readingSchema(settings.places);
  const small: ReadingsPart[] = [];
  for (const part of await listReadingsParts(lake, dayOf(dayMs)))
    if (await isSmall({ lake, signal }, part)) small.push(part);
  return byShard(small)
    .flatMap((parts) => inRunsOf(parts, MAX_SMALL_BYTES))
    .map((parts) => ({
      parts,
      copy(write) {
        const newest = parts.reduce((a, b) => (b.commit > a.commit ? b : a));
        const path = readingsPath(
          parts.map(({ times }) => times).reduce(cover),
          fileIdIn(newest.name)!,
        );
        async function* groups() {
          for await (const { group } of copyGroups(lake, parts, schema, { signal })) yield group;
        }
        return write(basename(path), partFormat("parquet").assemble(schema, groups()));
      },
    }));
}

export async function planRejected({ lake, signal }: CompactionScope): Promise<Merge[]> {
  const small = (await lake.list("rejected")).flatMap((file) => {
    const fileId = fileIdIn(file.name);
    if (fileId === undefined || file.sizeBytes >= PACKED_REJECTED_BYTES / 2) return [];
    return { ...file, path: rejectedPath(fileId), shard: Number.parseInt(fileId, 10) };
  });
  small.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  return byShard(small)
    .flatMap((parts) => inRunsOf(parts, PACKED_REJECTED_BYTES))
    .map((parts) => ({
      parts,
      copy(write) {
        async function* contents() {
          for (const { path } of parts) {
            await giveWay(signal);
            yield await readCommitted(lake, path);
          }
        }
        return write(parts.at(-1)!.name, contents());
      },
    }));
}

async function isSmall(
  { lake, signal }: Pick<CompactionScope, "lake" | "signal">,
  part: TablePart,
  firstStartMs?: number,
): Promise<boolean> {
  if (part.sizeBytes <= TINY_BYTES || part.sizeBytes > MAX_SMALL_BYTES)
    return part.sizeBytes <= TINY_BYTES;
  await giveWay(signal);
  const { lastMs, rowCount } = await readOutline(lake, part);
  return rowCount < (lastMs === firstStartMs ? LARGE_WINDOW_ROWS : PACKED_PART_ROWS / 2);
}

function byShard<Part extends TablePart>(parts: readonly Part[]): Part[][] {
  const shards = new Set(parts.map(({ shard }) => shard));
  return Array.from(shards, (shard) => parts.filter((part) => part.shard === shard));
}

function inRunsOf<Part extends TablePart>(parts: readonly Part[], runBytes: number): Part[][] {
  const runs: Part[][] = [];
  let leftBytes = 0;
  for (const part of parts) {
    if (leftBytes <= 0) {
      runs.push([]);
      leftBytes = runBytes;
    }
    runs.at(-1)!.push(part);
    leftBytes -= part.sizeBytes;
  }
  return runs;
}
