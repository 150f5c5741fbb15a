import { damaged, type InputFile, readBytes } from "@windrow/formats/files";
import { outlineParquet } from "@windrow/formats/parquet-footer";
import { locate } from "../stores/files.js";
import { openFile } from "../stores/open-file.js";
import type { Store } from "../stores/store.js";

/** What the end of a part tells of it. */
export interface PartOutline {
  /** The start of its last window, or the time of its latest reading. */
  readonly lastMs: number;
  /** For JSON, an estimate from the length of the last line. */
  readonly rowCount: number;
}

const FIRST_TAIL_BYTES = 1024;

export async function readOutline(lake: Store, { path }: { path: string }): Promise<PartOutline> {
  const file = await openFile(locate(lake, path));
  try {
    return await (path.endsWith(".json") ? outlineOfLines(file) : outlineParquet(file));
  } catch (error) {
    throw damaged(file.location, error);
  } finally {
    file.close();
  }
}

/** The start of the window on a line of a JSON part. */
export function startOfLine(line: string): number {
  const startMs = Date.parse(JSON.parse(line).window_start);
  if (Number.isNaN(startMs)) throw new Error("a line has no window_start");
  return startMs;
}

async function outlineOfLines(file: InputFile): Promise<PartOutline> {
  for (let tailBytes = FIRST_TAIL_BYTES; ; tailBytes *= 16) {
    const startByte = Math.max(0, file.sizeBytes - tailBytes);
    const lines = (await readBytes(file, startByte, file.sizeBytes))
      .toString()
      .trimEnd()
      .split("\n");
    if (lines.length === 1 && startByte > 0) continue;
    const last = lines.at(-1)!;
    return { lastMs: startOfLine(last), rowCount: Math.ceil(file.sizeBytes / (last.length + 1)) };
  }
}
