import { setImmediate as nextTurn } from "node:timers/promises";
import { RowBuffer } from "@windrow/core/columns";
import { ALL_TIME, countWhile, type TimeRange } from "@windrow/core/time";
import { type EncodedGroup, partFormat, type Schema } from "@windrow/formats/encoding";
import { damaged } from "@windrow/formats/files";
import { locate, MissingFile, readWhole } from "../stores/files.js";
import type { Store } from "../stores/store.js";
import type { WindowPart } from "./layout.js";
import { startOfLine } from "./part-outline.js";
import { windowSchema } from "./schemas.js";
import type { LakeSettings } from "./settings.js";
import { GROUP_ROWS, type WindowPiece } from "./window-pieces.js";

/** Rows of committed parts, encoded anew in full row groups. */
export interface CopiedGroup {
  /** Covers the rows' window starts, or their times. */
  readonly times: TimeRange;
  readonly group: EncodedGroup;
}

/** The rows of some Parquet parts that lie in `range`, in order. */
export async function* copyGroups(
  lake: Store,
  parts: readonly { path: string; sizeBytes: number }[],
  schema: Schema,
  { range, signal }: { range?: TimeRange; signal?: AbortSignal | undefined },
): AsyncGenerator<CopiedGroup> {
  const { readColumns } = await import("../parts/read-part.js");
  const buffer = new RowBuffer(GROUP_ROWS.parquet);
  const take = (): CopiedGroup => {
    const { rows } = buffer;
    const times = rows.columns[schema[0]!.name] as Float64Array;
    const [fromMs, lastMs] = [
      times.reduce((a, b) => Math.min(a, b)),
      times.reduce((a, b) => Math.max(a, b)),
    ];
    const group = partFormat("parquet").encode(schema, rows);
    buffer.clear();
    return { times: { fromMs, toMs: lastMs + 1 }, group };
  };
  for (const { path, sizeBytes } of parts) {
    for await (const batch of readColumns({ location: locate(lake, path), sizeBytes }, { range })) {
      for (let row = buffer.append(batch); row < batch.length; row = buffer.append(batch, row))
        yield take();
      // Local reads never wait, and a stream on this thread must not be held up.
      await nextTurn();
      signal?.throwIfAborted();
    }
  }
  if (buffer.length > 0) yield take();
}

/** The windows of some parts that start in `range`, in order. */
export async function* copyWindows(
  lake: Store,
  parts: readonly WindowPart[],
  { format, places, slideMs }: LakeSettings,
  options: { range?: TimeRange; signal?: AbortSignal | undefined },
): AsyncGenerator<WindowPiece> {
  const groups =
    format === "json"
      ? copyLines(lake, parts, options)
      : copyGroups(lake, parts, windowSchema(places), options);
  for await (const { times, group } of groups) {
    yield { starts: [{ fromMs: times.fromMs, toMs: times.toMs - 1 + slideMs }], group };
  }
}

/** A whole file, which must be there. */
export async function readCommitted(lake: Store, path: string): Promise<Buffer> {
  const bytes = await readWhole(lake, path);
  if (!bytes) throw new MissingFile(locate(lake, path));
  return bytes;
}

/** JSON keeps its bytes. */
async function* copyLines(
  lake: Store,
  parts: readonly WindowPart[],
  { range = ALL_TIME, signal }: { range?: TimeRange; signal?: AbortSignal | undefined },
): AsyncGenerator<CopiedGroup> {
  for (const { path } of parts) {
    const lines = (await readCommitted(lake, path)).toString().trimEnd().split("\n");
    const startOf = (line: string) => {
      try {
        return startOfLine(line);
      } catch (error) {
        throw damaged(locate(lake, path), error);
      }
    };
    const countBefore = (ms: number) => countWhile(lines, (line) => startOf(line) < ms);
    const kept = lines.slice(countBefore(range.fromMs), countBefore(range.toMs));
    await nextTurn();
    signal?.throwIfAborted();
    if (kept.length === 0) continue;
    const times = { fromMs: startOf(kept[0]!), toMs: startOf(kept.at(-1)!) + 1 };
    yield {
      times,
      group: { rowCount: kept.length, bytes: new TextEncoder().encode(`${kept.join("\n")}\n`) },
    };
  }
}
