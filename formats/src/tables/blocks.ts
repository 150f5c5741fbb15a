import { decodeText } from "../text/character-encoding.js";
import { CARRIAGE_RETURN, type Dialect, LINE_FEED } from "./dialect.js";
import type { RowCollector } from "./row-collector.js";

/** Whole rows of a text. The last row of the last block may be cut short. */
export interface Block {
  readonly bytes: Buffer;
  /** Where `bytes` are in the text. */
  readonly position: number;
}

/** A row that cannot be read. Whoever knows the file turns its position into a line number. */
export class BadRow extends Error {
  constructor(
    readonly position: number,
    override readonly cause: unknown,
  ) {
    super("bad row");
  }
}

/** A longer row is a quote or a brace that is never closed, or a file that is not text. */
const MAX_ROW_BYTES = 64 << 20;

/** Cuts chunks between rows, leaving out the header. A block lasts until the next is asked for. */
export async function* blocksOf(
  chunks: AsyncIterable<Uint8Array>,
  firstPosition: number,
  dialect: Dialect,
): AsyncGenerator<Block> {
  let buffer = Buffer.alloc(0);
  let length = 0;
  let position = firstPosition + dialect.headerBytes;
  let bytesToSkip = dialect.headerBytes;
  for await (const whole of chunks) {
    const chunk = whole.subarray(bytesToSkip);
    bytesToSkip -= whole.length - chunk.length;
    if (length + chunk.length > buffer.length) {
      buffer = Buffer.concat([buffer.subarray(0, length)], 2 * length + chunk.length + 4096);
    }
    buffer.set(chunk, length);
    length += chunk.length;
    const end = endOfWholeRows(buffer.subarray(0, length), dialect);
    if (end > 0) yield { bytes: buffer.subarray(0, end), position };
    buffer.copyWithin(0, end, length);
    length -= end;
    position += end;
    if (length > MAX_ROW_BYTES) throw new BadRow(position, "the row that starts here never ends");
  }
  yield { bytes: buffer.subarray(0, length), position };
}

/** Reads the row at `start` the general way, and adds it to `rows`. Returns its end. */
export function readRow(
  { bytes, position }: Block,
  start: number,
  dialect: Dialect,
  rows: RowCollector<unknown>,
): number {
  const found = dialect.endOfRow(bytes, start);
  const end = found < 0 ? bytes.length : found;
  try {
    const record = dialect.parse(textOf(bytes, start, end));
    if (record) rows.addRecord(record);
  } catch (error) {
    throw new BadRow(position + start, error);
  }
  return end;
}

export function textOf(bytes: Buffer, start: number, end: number): string {
  const text = bytes.toString("utf8", start, end);
  return text.includes("\ufffd") ? decodeText(bytes.subarray(start, end)) : text;
}

function endOfWholeRows(bytes: Buffer, dialect: Dialect): number {
  if (dialect.isLineByLine) {
    return bytes.findLastIndex((byte) => byte === LINE_FEED || byte === CARRIAGE_RETURN) + 1;
  }
  for (let start = 0; ; ) {
    const end = dialect.endOfRow(bytes, start);
    if (end < 0) return start;
    start = end;
  }
}
