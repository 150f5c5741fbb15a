import { locate } from "./files.js";
import { openStore } from "./open-store.js";
import type { Store, StoreEntry } from "./store.js";

/** The files that a path or glob stands for, now or later. */
export interface FileSet {
  /** `missing` is a path with nothing there yet, which is walked as a folder. */
  readonly kind: "file" | "folder" | "glob" | "missing";
  /** Rooted at the folder, at the file's folder, or at the part of the glob before any wildcard. */
  readonly store: Store;
  /** The files there are now, by path. Subfolders are included, temporary names are not. */
  walk(enters?: FolderGate): Promise<FoundFile[]>;
  /** Whether a file at this path in the store would be in a walk. */
  holds(path: string): boolean;
}

/** Asked just before a folder is listed, with "" or a path that ends in "/". False skips it. */
export type FolderGate = (folder: string) => boolean | Promise<boolean>;

export interface FoundFile extends StoreEntry {
  /** Relative to the set's store. */
  readonly path: string;
  /** As the user would write it. */
  readonly location: string;
}

/** Which paths a walk takes. A folder that `matches` is taken with all that it holds. */
interface Filter {
  matches(path: string): boolean;
  mayHoldMatches(folder: string): boolean;
}

const EVERYTHING: Filter = { matches: () => true, mayHoldMatches: () => true };
const WILDCARD = /[*?[{]/;

/** Hidden files, Hadoop's markers, backups, and the names of files that are being written. */
export function isTemporaryName(name: string): boolean {
  return /^[._]|^~\$|~$|\.(?:tmp|_COPYING_|crdownload|filepart|partial)$/.test(name);
}

/** A location that exists is taken literally, even if its name has wildcards in it. */
export async function openFileSet(location: string): Promise<FileSet> {
  const store = openStore(location);
  const entry = await store.stat("");
  if (entry && !entry.isFolder) return singleFile(store.location);
  if (!entry && WILDCARD.test(location)) return globbedFiles(location);
  return filesUnder(entry ? "folder" : "missing", store, EVERYTHING);
}

function singleFile(location: string): FileSet {
  const [folder, path] = splitBefore(location, location.length);
  const store = openStore(folder);
  return {
    kind: "file",
    store,
    holds: (other) => other === path,
    async walk(enters) {
      if (enters && !(await enters(""))) return [];
      const entry = await store.stat(path);
      return entry ? [{ ...entry, path, location }] : [];
    },
  };
}

async function globbedFiles(location: string): Promise<FileSet> {
  const [root, glob] = await splitGlob(location);
  const { default: picomatch } = await import("picomatch");
  const isOfAnyDepth = /\*\*|\{[^}]*\//.test(glob);
  const filter = {
    matches: picomatch(glob),
    mayHoldMatches: isOfAnyDepth ? () => true : picomatch(prefixesOf(glob.split("/"))),
  };
  return filesUnder("glob", openStore(root), filter);
}

function filesUnder(kind: FileSet["kind"], store: Store, filter: Filter): FileSet {
  return {
    kind,
    store,
    walk: (enters = () => true) => walk(store, filter, enters),
    holds(path) {
      const names = path.split("/");
      return !names.some(isTemporaryName) && prefixesOf(names).some((it) => filter.matches(it));
    },
  };
}

function prefixesOf(segments: string[]): string[] {
  return segments.map((_, depth) => segments.slice(0, depth + 1).join("/"));
}

/** The root folder and the glob within it. Folders such as `runs [old]` belong to the root. */
async function splitGlob(location: string): Promise<[root: string, glob: string]> {
  const pattern = location.replace(/\/+$/, "");
  for (const { index } of pattern.matchAll(new RegExp(WILDCARD, "g"))) {
    const segmentEnd = pattern.indexOf("/", index);
    const isLiteral = segmentEnd > 0 && (await openStore(pattern.slice(0, segmentEnd)).stat(""));
    if (!isLiteral) return splitBefore(pattern, index);
  }
  return splitBefore(pattern, pattern.length);
}

/** Cuts a location at the last separator before `index`. */
export function splitBefore(location: string, index: number): [folder: string, rest: string] {
  const slashed = process.platform === "win32" ? location.replaceAll("\\", "/") : location;
  const cut = slashed.lastIndexOf("/", index) + 1;
  return [slashed.slice(0, cut) || ".", slashed.slice(cut)];
}

async function walk(store: Store, rootFilter: Filter, enters: FolderGate): Promise<FoundFile[]> {
  const files: FoundFile[] = [];
  // A symbolic link can lead back to a folder that is being walked, or to one already walked.
  const seenFolders = new Set([(await store.stat(""))?.id]);

  async function visit(folder: string, filter: Filter): Promise<void> {
    if (!(await enters(folder))) return;
    const entries = (await store.list(folder)).filter(({ name }) => !isTemporaryName(name));
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const path = folder + entry.name;
      const isMatch = filter.matches(path);
      if (!entry.isFolder) {
        if (isMatch) files.push({ ...entry, path, location: locate(store, path) });
      } else if ((isMatch || filter.mayHoldMatches(path)) && !seenFolders.has(entry.id)) {
        seenFolders.add(entry.id);
        await visit(`${path}/`, isMatch ? EVERYTHING : filter);
      }
    }
  }

  await visit("", rootFilter);
  return files;
}

const DOCUMENT_NAME = /^(?:readme|licen[sc]e|notice)(?:\.(?:txt|rst))?$|\.md$/i;

/** Whether a file is, by its name, for people to read. One that is named outright never is. */
export function isDocument(set: FileSet, { name }: FoundFile): boolean {
  return set.kind !== "file" && DOCUMENT_NAME.test(name);
}
