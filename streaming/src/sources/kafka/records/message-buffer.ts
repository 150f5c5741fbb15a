import { copyBytes } from "@windrow/core/columns";
import { BufferPool } from "@windrow/core/pool";
import { CHUNK_BYTES } from "@windrow/formats/text";
import { type MessageLines, ROW } from "./decode-batch.js";

const NO_TIMESTAMP = -1;

const textPool = new BufferPool(CHUNK_BYTES);
const rowPool = new BufferPool(CHUNK_BYTES);

/** Gathers the messages of several batches in memory that worker threads can read. */
export class MessageBuffer {
  private readonly textSpace: Buffer<SharedArrayBuffer>;
  private readonly rowSpace: Float64Array<SharedArrayBuffer>;
  private textEnd = 0;
  private rowsEnd = 0;
  private lineCount = 0;

  /** Always has room for `first`, however large. */
  constructor(first: MessageLines) {
    this.textSpace = Buffer.from(textPool.borrow(first.text.byteLength));
    this.rowSpace = new Float64Array(rowPool.borrow(first.rows.byteLength));
    this.append(first);
  }

  get text(): Uint8Array {
    return new Uint8Array(this.textSpace.buffer, 0, this.textEnd);
  }

  hasRoomFor({ text, rows }: MessageLines): boolean {
    return (
      this.textEnd + text.length <= this.textSpace.length &&
      this.rowsEnd + rows.length <= this.rowSpace.length
    );
  }

  append({ text, rows, lineCount }: MessageLines): void {
    const { rowSpace, lineCount: linesBefore } = this;
    const rowsEnd = this.rowsEnd + rows.length;
    copyBytes(text, this.textSpace, this.textEnd);
    rowSpace.set(rows, this.rowsEnd);
    for (let row = this.rowsEnd; row < rowsEnd; row += ROW.length) {
      rowSpace[row + ROW.firstLine]! += linesBefore;
    }
    this.textEnd += text.length;
    this.rowsEnd = rowsEnd;
    this.lineCount += lineCount;
  }

  /** The offset of the message that holds a line and, if it has several, which one this is. */
  locate(line: number): { offset: number; line?: number } {
    let low = 0;
    let high = this.rowsEnd / ROW.length;
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (this.firstLineOf(middle) <= line) low = middle;
      else high = middle;
    }
    const offset = this.rowSpace[low * ROW.length + ROW.offset]!;
    const firstLine = this.firstLineOf(low);
    const isAlone = this.firstLineOf(low + 1) === firstLine + 1;
    return isAlone ? { offset } : { offset, line: line - firstLine + 1 };
  }

  /** For each line, the timestamp of its message, or NaN if that has none. */
  timestampsMs(): Float64Array {
    const stamps = new Float64Array(new SharedArrayBuffer(this.lineCount * 8));
    for (let message = 0, line = 0; line < stamps.length; message++) {
      const ms = this.rowSpace[message * ROW.length + ROW.timestampMs]!;
      const endLine = this.firstLineOf(message + 1);
      while (line < endLine) stamps[line++] = ms === NO_TIMESTAMP ? Number.NaN : ms;
    }
    return stamps;
  }

  release(): void {
    textPool.giveBack(this.textSpace.buffer);
    rowPool.giveBack(this.rowSpace.buffer);
  }

  private firstLineOf(message: number): number {
    const row = message * ROW.length;
    return row < this.rowsEnd ? this.rowSpace[row + ROW.firstLine]! : this.lineCount;
  }
}
