import type { AbortedTransaction } from "../client/protocol.js";

/** Where each field of a batch's header begins. The checksum covers all from the attributes on. */
export const HEADER = {
  baseOffset: 0,
  length: 8,
  magic: 16,
  checksum: 17,
  attributes: 21,
  lastOffsetDelta: 23,
  baseTimestamp: 27,
  maxTimestamp: 35,
  producerId: 43,
  recordCount: 57,
  records: 61,
} as const;

/** The bits of the attributes. */
export const ATTRIBUTE = { codec: 0x07, logAppendTime: 0x08, transactional: 0x10, control: 0x20 };

/** The format of every batch written since Kafka 0.11. */
const CURRENT_MAGIC = 2;

const LENGTH_END = HEADER.length + 4;

export interface RecordBatch {
  /** With the header. Nothing in them has been checked yet. */
  readonly bytes: Buffer;
  readonly baseOffset: number;
  /** Where reading goes on. Compaction leaves gaps, so it cannot be found by counting. */
  readonly nextOffset: number;
  /** False for a transaction's marker, and for what an aborted transaction wrote. */
  readonly isData: boolean;
}

/** The whole batches at the front of what a fetch gave for one partition. */
export function splitBatches(bytes: Buffer, aborted: readonly AbortedTransaction[]): RecordBatch[] {
  const transactions = new Transactions(aborted);
  const batches: RecordBatch[] = [];
  for (let start = 0; start + LENGTH_END <= bytes.length; ) {
    const end = start + LENGTH_END + bytes.readUInt32BE(start + HEADER.length);
    if (end > bytes.length) break;
    batches.push(describe(bytes.subarray(start, end), transactions));
    start = end;
  }
  return batches;
}

export function isCurrentFormat(bytes: Buffer): boolean {
  return bytes.length >= HEADER.records && bytes[HEADER.magic] === CURRENT_MAGIC;
}

/** Exact for offsets and timestamps, which stay far below 2^53. */
export function readInt64(bytes: Buffer, at: number): number {
  return bytes.readInt32BE(at) * 2 ** 32 + bytes.readUInt32BE(at + 4);
}

function describe(bytes: Buffer, transactions: Transactions): RecordBatch {
  const baseOffset = readInt64(bytes, HEADER.baseOffset);
  // In the older formats, the offset at the front is that of the last message.
  if (!isCurrentFormat(bytes))
    return { bytes, baseOffset, nextOffset: baseOffset + 1, isData: true };
  const nextOffset = baseOffset + bytes.readInt32BE(HEADER.lastOffsetDelta) + 1;
  return { bytes, baseOffset, nextOffset, isData: transactions.isData(bytes, nextOffset) };
}

/** Follows which producers are inside a transaction that will be aborted. */
class Transactions {
  /** Latest first. */
  private readonly ahead: AbortedTransaction[];
  private readonly aborting = new Set<bigint>();

  constructor(aborted: readonly AbortedTransaction[]) {
    this.ahead = aborted.toSorted((a, b) => b.firstOffset - a.firstOffset);
  }

  /** Must see every batch, in order. */
  isData(batch: Buffer, nextOffset: number): boolean {
    const attributes = batch.readInt16BE(HEADER.attributes);
    if (!(attributes & (ATTRIBUTE.transactional | ATTRIBUTE.control))) return true;
    while ((this.ahead.at(-1)?.firstOffset ?? Infinity) < nextOffset) {
      this.aborting.add(this.ahead.pop()!.producerId);
    }
    const producerId = batch.readBigInt64BE(HEADER.producerId);
    if (!(attributes & ATTRIBUTE.control)) return !this.aborting.has(producerId);
    this.aborting.delete(producerId);
    return false;
  }
}
