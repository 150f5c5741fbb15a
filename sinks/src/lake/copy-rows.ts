import { setImmediate as nextTurn } from "node:timers/promises";
import { RowBuffer } from "@windrow/core/columns";
import { ALL_TIME, countWhile, type TimeRange } from "@windrow/core/time";
import { type EncodedGroup, partFormat, type Schema } from "@windrow/formats/encoding";
import { damaged } from "@windrow/formats/files";
import { locate, MissingFile, readWhole } from "../stores/files.js";
import type { Store } from "../stores/store.js";
import type { WindowPart } from "./layout.js";
import { startOfLine } from "./part-outline.js";
import { timesOfGroup, windowSchema } from "./schemas.js";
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
    const group = partFormat("parquet").encode(schema, buffer.rows);
    buffer.clear();
    return { times: timesOfGroup(group), group };
  };
  for (const { path, sizeBytes } of parts) {
    for await (const batch of readColumns({ location: locate(lake, path), sizeBytes }, { range })) {
      // A part can end only where a window does, and a batch seldom ends elsewhere.
      if (buffer.length > 0 && buffer.length + batch.length > buffer.capacity) yield take();
      for (let row = buffer.append(batch); row < batch.length; row = buffer.append(batch, row))
        yield take();
      await giveWay(signal);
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

const TURN_MS = 5;
let turnStartedMs = -Infinity;

/** Local reads never wait, so without this a stream on this thread, or a signal, would be held up. */
export async function giveWay(signal: AbortSignal | undefined): Promise<void> {
  if (performance.now() - turnStartedMs >= TURN_MS) {
    await nextTurn();
    turnStartedMs = performance.now();
  }
  signal?.throwIfAborted();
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
    const bytes = await readCommitted(lake, path);
    await giveWay(signal);
    /** Of the line that holds a byte. */
    const startAt = (at: number) => {
      const lineStart = at === 0 ? 0 : bytes.lastIndexOf("\n", at - 1) + 1;
      try {
        return startOfLine(bytes.toString("utf8", lineStart, bytes.indexOf("\n", at)));
      } catch (error) {
        throw damaged(locate(lake, path), error);
      }
    };
    const bytesBefore = (ms: number) => countWhile(bytes, (_byte, at) => startAt(at) < ms);
    const [first, end] = [bytesBefore(range.fromMs), bytesBefore(range.toMs)];
    if (first === end) continue;
    let rowCount = 0;
    for (let at = first; at < end; at = bytes.indexOf("\n", at) + 1 || end) rowCount++;
    const times = { fromMs: startAt(first), toMs: startAt(end - 1) + 1 };
    yield { times, group: { rowCount, bytes: new Uint8Array(bytes.subarray(first, end)) } };
  }
}
