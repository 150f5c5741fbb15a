import { WindrowError } from "@windrow/core/errors";
import { ALL_TIME, type TimeRange } from "@windrow/core/time";
import { SETTINGS_PATH } from "../lake/layout.js";
import { listReadingsParts, listWindowParts } from "../lake/list-parts.js";
import { type FoundFile, openFileSet } from "../stores/file-set.js";
import { locate } from "../stores/files.js";
import { versionOf } from "../stores/open-file.js";
import { openStore } from "../stores/open-store.js";
import type { Store, StoreEntry } from "../stores/store.js";
import type { Part } from "./part.js";

export interface FindOptions {
  /** Which table a lake stands for. `windows` by default. */
  readonly table?: "windows" | "readings";
  /** Leaves out the parts of a lake that have no row in it. */
  readonly range?: TimeRange;
}

type Found = StoreEntry & Pick<Part, "location" | "starts">;

/** A shell's `out/*` names these along with the parts. */
const HADOOP_MARKER = /^_(?:SUCCESS|committed_\d+|started_\d+|(?:common_)?metadata)$|\.crc$/;

/** The part files of lakes, folders, globs and files, in order. One given twice counts once. */
export async function findParts(
  inputs: readonly string[],
  options: FindOptions = {},
): Promise<Part[]> {
  const parts: Part[] = [];
  const seen = new Set<string>();
  for (const input of inputs) {
    for (const file of await findFiles(input, options)) {
      const part = toPart(file);
      // Links give one version several locations, and a rename gives one location a new version.
      if (!seen.has(part.location) && !seen.has(part.version)) parts.push(part);
      seen.add(part.location).add(part.version);
    }
  }
  return parts;
}

export function toPart(file: Found): Part & { version: string } {
  const { location, sizeBytes, starts } = file;
  return { location, sizeBytes, version: versionOf(file), ...(starts && { starts }) };
}

async function findFiles(input: string, options: FindOptions): Promise<Found[]> {
  const { kind, store, walk } = await openFileSet(input);
  if (kind === "missing") throw new WindrowError(`${input} does not exist; check the path.`);
  // A pipe has no size until it is read, so a file that is named is never passed over as empty.
  if (kind === "file") return (await walk()).filter(({ name }) => !HADOOP_MARKER.test(name));
  if (kind === "folder" && (await isLake(store))) return listLake(store, options);
  const files = await walk();
  if (kind === "glob" && files.length === 0) {
    throw new WindrowError(`No file matches ${input}; check the pattern.`);
  }
  const filled = files.filter(({ sizeBytes }) => sizeBytes > 0);
  return withLakesAsTables(store, filled, options);
}

/** A lake that a walk went into stands for one table, unless the walk picked a table itself. */
async function withLakesAsTables(root: Store, files: FoundFile[], options: FindOptions) {
  const tablesByFolder = new Map<string, Set<string>>();
  for (const { path } of files) {
    const [, folder, table] = /^(.*\/|)(windows|readings|rejected)\//.exec(path) ?? [];
    if (folder === undefined || table === undefined) continue;
    tablesByFolder.set(folder, (tablesByFolder.get(folder) ?? new Set()).add(table));
  }
  let others = files;
  let lakeParts: Found[] = [];
  for (const [folder, tables] of tablesByFolder) {
    const store = openStore(locate(root, folder));
    if (tables.size === 1 || !(await isLake(store))) continue;
    others = others.filter(({ path }) => !path.startsWith(folder));
    lakeParts = lakeParts.concat(await listLake(store, options));
  }
  return [...lakeParts, ...others];
}

async function isLake(store: Store): Promise<boolean> {
  return (await store.stat(SETTINGS_PATH)) !== undefined;
}

async function listLake(lake: Store, { table, range = ALL_TIME }: FindOptions): Promise<Found[]> {
  const parts = await (table === "readings" ? listReadingsParts : listWindowParts)(lake, range);
  return parts.map((part) => ({ ...part, location: locate(lake, part.path) }));
}
