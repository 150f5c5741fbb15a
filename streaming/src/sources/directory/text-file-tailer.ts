import { WindrowError } from "@windrow/core/errors";
import {
  detectEncoding,
  excerptOf,
  FILE_CHUNK_BYTES,
  type Framer,
  firstLineEnding,
  type TextEncoding,
  wholeLinesLength,
} from "@windrow/formats/text";
import type { Content } from "./file-content.js";
import type { FilePosition } from "./file-position.js";
import { beginsWithTail, extend, tailLength } from "./fingerprint.js";
import { FileChanged, type OpenContent } from "./open-content.js";
import { type FileRead, type ReadResult, UnreadableFile } from "./read-result.js";

/**
 * One read. It begins a little before the position, which proves that the file under this name is
 * still the one being read. It reads again what the last cut left over, so no byte is copied.
 */
interface Window {
  readonly overlap: number;
  /** The overlap and then the fresh bytes. */
  readonly all: Uint8Array;
  readonly fresh: Uint8Array;
  /** It reaches the end of what the file holds now. */
  readonly isLast: boolean;
  /** Nothing will follow it. */
  readonly isEnd: boolean;
}

/** Reads a text file to its last whole record, or to its end if it has settled. */
export class TextFileTailer<Payload> {
  private readonly content: Content;
  private readonly encoding: TextEncoding;
  private readonly framer: Framer<Payload>;
  private position: FilePosition;

  constructor(
    private readonly reading: FileRead<Payload>,
    { content, opening }: OpenContent,
  ) {
    this.content = content;
    this.encoding = detectEncoding(opening).encoding;
    this.position = { ...reading.position, progress: "reading" };
    this.framer = reading.format.framer({
      name: reading.file.location,
      saved: this.position.framer,
    });
  }

  async *steps(): AsyncGenerator<ReadResult<Payload>> {
    const { buffers } = this.reading;
    for (let wantedBytes = FILE_CHUNK_BYTES; this.position.progress === "reading"; ) {
      const length = tailLength(this.position.taken) + wantedBytes;
      const buffer = buffers.borrow(length);
      const release = () => buffers.giveBack(buffer);
      const window = await this.read(Buffer.from(buffer, 0, length));
      const step = this.position.isMidLine
        ? this.skipRestOfLine(window)
        : this.cut(window, release);
      if (!step?.records) release();
      wantedBytes = step ? FILE_CHUNK_BYTES : 2 * wantedBytes;
      if (step) yield step;
      else if (window.isLast) yield this.stop(window);
    }
  }

  private async read(into: Buffer): Promise<Window> {
    const { taken } = this.position;
    const overlap = tailLength(taken);
    const all = await this.content.read(taken.bytes - overlap, into);
    if (!beginsWithTail(taken, all)) throw new FileChanged();
    const isLast = all.length < into.length;
    const isEnd = isLast && this.reading.isSettled && !this.content.damage;
    return { overlap, all, fresh: all.subarray(overlap), isLast, isEnd };
  }

  private cut(window: Window, release: () => void): ReadResult<Payload> | undefined {
    const frame = this.take(window);
    if (!frame?.byteLength) return undefined;
    const { payload, byteLength, firstLine } = frame;
    const file = this.reading.file.location;
    const isMidLine = window.isEnd && wholeLinesLength(window.fresh, this.encoding) < byteLength;
    return {
      position: this.advance(window, byteLength, isMidLine),
      records: { payload, originOf: (line) => ({ file, line: firstLine + line }), release },
    };
  }

  private take({ fresh, isEnd }: Window) {
    try {
      return fresh.length > 0 ? this.framer.take(fresh, isEnd) : undefined;
    } catch (error) {
      throw error instanceof WindrowError
        ? new UnreadableFile(error.message, { cause: error })
        : error;
    }
  }

  /** A line that was taken without an ending has grown. Its rest must not pass for a line. */
  private skipRestOfLine(window: Window): ReadResult<Payload> | undefined {
    const ending = firstLineEnding(window.fresh, this.encoding);
    const mayEndYet = window.isLast && !window.isEnd;
    const byteLength = ending?.end ?? (mayEndYet ? 0 : window.fresh.length);
    if (byteLength === 0) return undefined;
    // The framer is shown the ending alone, which keeps its line numbers right.
    if (ending) this.framer.take(window.fresh.subarray(ending.start, ending.end), true);
    const text = excerptOf(window.fresh.subarray(0, byteLength), this.encoding);
    const origin = { file: this.reading.file.location, byte: this.position.taken.bytes };
    const position = this.advance(window, byteLength, !ending);
    if (text === "") return { position };
    this.reading.logger.warn(
      `The last line of ${origin.file} grew after it was read, so its rest is rejected; ` +
        "have the writer end every line, or raise --settle.",
    );
    const reason = "the rest of a line that had already been read without its ending";
    return { position, rejected: [{ origin, text, reason }] };
  }

  private advance(window: Window, byteLength: number, isMidLine: boolean): FilePosition {
    const isDone = window.isLast && byteLength === window.fresh.length && !this.content.damage;
    this.position = {
      ...this.position,
      progress: isDone ? "done" : "reading",
      taken: extend(this.position.taken, window.all.subarray(0, window.overlap + byteLength)),
      framer: this.framer.save(),
      isMidLine: isMidLine || undefined,
    };
    return this.position;
  }

  /** Nothing more can be taken for now. */
  private stop({ fresh }: Window): ReadResult<Payload> {
    const { damage } = this.content;
    const { file, isSettled } = this.reading;
    if (damage && (isSettled || !damage.mayHeal)) {
      throw new UnreadableFile(
        `${file.location} cannot be read to its end: ${damage.reason}; copy it again.`,
      );
    }
    const isWaiting = !isSettled && (fresh.length > 0 || damage);
    this.position = { ...this.position, progress: isWaiting ? "waiting" : "done" };
    return { position: this.position };
  }
}
