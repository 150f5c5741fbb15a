import { messageOf } from "@windrow/core/errors";
import { expand } from "./codecs.js";
import { areaAfter, INPUT_START, kernel, loadInput, memoryUpTo } from "./kernel.js";
import { ATTRIBUTE, HEADER, isCurrentFormat, type RecordBatch, readInt64 } from "./record-batch.js";

/** The columns of a message's row. */
export const ROW = { firstLine: 0, offset: 1, timestampMs: 2, length: 3 } as const;

const ROW_BYTES = ROW.length * Float64Array.BYTES_PER_ELEMENT;
const MIN_RECORD_BYTES = 7;
const CHECKSUM_SPARE_BYTES = 1024;

/** The values of messages, as lines. */
export interface MessageLines {
  /** Each message is ended by a line feed. */
  readonly text: Uint8Array;
  /** A `ROW` for each message. */
  readonly rows: Float64Array;
  readonly lineCount: number;
}

const NO_LINES: MessageLines = {
  text: new Uint8Array(),
  rows: new Float64Array(),
  lineCount: 0,
};

/** Its message is a clause that says what is wrong with the batch. */
export class UnreadableBatch extends Error {}

export function codecOf({ bytes }: RecordBatch): number {
  return isCurrentFormat(bytes) ? bytes.readInt16BE(HEADER.attributes) & ATTRIBUTE.codec : 0;
}

/**
 * Checks a batch and gives its messages from `fromOffset` on. Its codec must be loaded.
 * The result lies in the kernel's memory, and is good until the next call.
 */
export function decodeBatch(batch: RecordBatch, fromOffset: number): MessageLines {
  const { bytes } = batch;
  if (!isCurrentFormat(bytes)) {
    throw new UnreadableBatch("it is damaged, or in a format from before Kafka 0.11");
  }
  const end = loadInput(bytes);
  const scratch = areaAfter(end);
  memoryUpTo(scratch + bytes.length + CHECKSUM_SPARE_BYTES);
  const checksum = kernel.crc32c(INPUT_START + HEADER.attributes, end, scratch);
  if (checksum !== bytes.readInt32BE(HEADER.checksum)) {
    throw new UnreadableBatch("its checksum does not match");
  }
  if (!batch.isData || bytes.readInt32BE(HEADER.recordCount) === 0) return NO_LINES;

  const codec = codecOf(batch);
  if (codec === 0) return layOut(batch, INPUT_START + HEADER.records, end, fromOffset);
  return layOut(batch, INPUT_START, loadInput(expandRecords(codec, bytes)), fromOffset);
}

function expandRecords(codec: number, bytes: Buffer): Uint8Array {
  try {
    return expand(codec, bytes.subarray(HEADER.records));
  } catch (error) {
    throw new UnreadableBatch(`it cannot be decompressed (${messageOf(error)})`);
  }
}

function layOut(batch: RecordBatch, start: number, end: number, fromOffset: number): MessageLines {
  const { bytes, baseOffset } = batch;
  const recordCount = bytes.readUInt32BE(HEADER.recordCount);
  if (recordCount * MIN_RECORD_BYTES > end - start) throw new UnreadableBatch("it lacks records");
  const textStart = areaAfter(end);
  const rowsStart = areaAfter(textStart + end - start);
  const memory = memoryUpTo(rowsStart + recordCount * ROW_BYTES);
  const rowCount = kernel.layOutMessages(
    start,
    end,
    recordCount,
    baseOffset,
    readInt64(bytes, HEADER.baseTimestamp),
    fromOffset,
    textStart,
    rowsStart,
  );
  if (rowCount < 0) throw new UnreadableBatch("its records are malformed");

  const rows = new Float64Array(memory.buffer, rowsStart, rowCount * ROW.length);
  if (bytes.readInt16BE(HEADER.attributes) & ATTRIBUTE.logAppendTime) {
    const appendedMs = readInt64(bytes, HEADER.maxTimestamp);
    for (let at = ROW.timestampMs; at < rows.length; at += ROW.length) rows[at] = appendedMs;
  }
  const text = memory.subarray(textStart, kernel.textEnd.value);
  return { text, rows, lineCount: kernel.lineCount.value };
}
