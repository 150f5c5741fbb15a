import { dayOf, type TimeRange } from "@windrow/core/time";
import { partFormat } from "@windrow/formats/encoding";
import type { Contents } from "../stores/store.js";
import { freeWritten } from "./free-buffers.js";
import { windowSchema } from "./schemas.js";
import type { LakeSettings } from "./settings.js";
import type { WindowPiece } from "./window-pieces.js";

/** Up to this many windows of one commit are written a part to a window. */
export const MAX_UNPACKED_WINDOWS = 100;

/** A window with this many rows has a part to itself. */
export const LARGE_WINDOW_ROWS = 65_536;

/** A packed part takes no more pieces once it has this many rows. */
export const PACKED_PART_ROWS = 1_000_000;

export interface WrittenPart {
  /** From its first window's start to a slide after its last one's. */
  readonly starts: TimeRange;
  readonly rowCount: number;
}

/** Must use up `contents`. */
export type PartStager = (startMs: number, contents: Contents) => Promise<void>;

/**
 * Stages pieces, which are in order of window, as parts. A part has whole windows of one day: one
 * window, or with `isPacked` as many small ones as fit. No part is held in memory. Yields each
 * part, with the starts of its windows.
 */
export async function* packWindows(
  pieces: AsyncIterable<WindowPiece>,
  {
    format,
    places,
    slideMs,
    isPacked,
  }: Pick<LakeSettings, "format" | "places" | "slideMs"> & { isPacked: boolean },
  stage: PartStager,
): AsyncGenerator<WrittenPart & { windows: TimeRange[] }> {
  const queue = new Lookahead(pieces);
  try {
    for (let first = await queue.peek(); first; first = await queue.peek()) {
      const fromMs = startOf(first);
      const takesMore = isPacked && !(await isLargeWindowNext(queue, slideMs));
      const windows: (readonly TimeRange[])[] = [];
      let [toMs, rowCount] = [fromMs + 1, 0];

      const belongs = async (piece: WindowPiece) => {
        if (startOf(piece) < toMs - slideMs) throw new Error("Windows must come in order.");
        if (startOf(piece) < toMs) return true;
        const hasRoom =
          takesMore && rowCount < PACKED_PART_ROWS && startOf(piece) < dayOf(fromMs).toMs;
        return hasRoom && !(await isLargeWindowNext(queue, slideMs));
      };
      async function* groups() {
        for (
          let next = await queue.peek();
          next && (await belongs(next));
          next = await queue.peek()
        ) {
          queue.skip();
          windows.push(next.starts);
          toMs = endOf(next);
          rowCount += next.group.rowCount;
          yield next.group;
        }
      }
      await stage(fromMs, partFormat(format).assemble(windowSchema(places), freeWritten(groups())));
      yield { starts: { fromMs, toMs }, rowCount, windows: windows.flat() };
    }
  } finally {
    await queue.close();
  }
}

async function isLargeWindowNext(queue: Lookahead<WindowPiece>, slideMs: number): Promise<boolean> {
  const toMs = startOf((await queue.peek())!) + slideMs;
  for (let ahead = 0, rowCount = 0; rowCount < LARGE_WINDOW_ROWS; ahead++) {
    const piece = await queue.peek(ahead);
    if (!piece || endOf(piece) > toMs) return false;
    rowCount += piece.group.rowCount;
  }
  return true;
}

function startOf({ starts }: WindowPiece): number {
  return starts[0]!.fromMs;
}

function endOf({ starts }: WindowPiece): number {
  return starts.at(-1)!.toMs;
}

class Lookahead<Item> {
  private readonly iterator: AsyncIterator<Item>;
  private readonly items: Item[] = [];

  constructor(items: AsyncIterable<Item>) {
    this.iterator = items[Symbol.asyncIterator]();
  }

  async peek(ahead = 0): Promise<Item | undefined> {
    while (this.items.length <= ahead) {
      const { done, value } = await this.iterator.next();
      if (done) break;
      this.items.push(value);
    }
    return this.items[ahead];
  }

  skip(): void {
    this.items.shift();
  }

  async close(): Promise<void> {
    await this.iterator.return?.();
  }
}
