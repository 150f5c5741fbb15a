import type { TimeRange } from "@windrow/core/time";
import { type Part, splitPart } from "@windrow/sinks/parts";
import type { InputFormat } from "../job.js";

/** A file, or a byte range of one. */
export interface Split extends Part {
  /** What the user calls it, if `location` is a temporary copy. */
  readonly name?: string;
}

/** What a job reads, or one map task's share of that. It is plain data. */
export interface JobInput {
  /** `encoded` is an earlier job's output in that format. */
  readonly format: InputFormat | "encoded";
  readonly splits: readonly Split[];
  readonly range: TimeRange;
}

/** A file that would unbalance the tasks is cut this much finer than a task. */
const PIECES_PER_TASK = 8;
const MIN_PIECE_BYTES = 64 * 1024;

export function sizeOfInput({ splits }: JobInput): number {
  return splits.reduce((total, split) => total + split.sizeBytes, 0);
}

/** At least one share and at most `count`, of about equal size, with the files kept in order. */
export function divideInput(input: JobInput, count: number): JobInput[] {
  const taskBytes = Math.max(1, sizeOfInput(input) / count);
  const pieceBytes = Math.max(MIN_PIECE_BYTES, taskBytes / PIECES_PER_TASK);
  const isWorthCutting = ({ sizeBytes, location }: Part) =>
    count > 1 && sizeBytes > taskBytes / 2 && !location.endsWith(".gz");
  const shares = Array.from({ length: count }, (): Part[] => []);
  let bytesBefore = 0;
  for (const file of input.splits) {
    for (const split of isWorthCutting(file) ? splitPart(file, pieceBytes) : [file]) {
      const index = Math.floor((bytesBefore + split.sizeBytes / 2) / taskBytes);
      shares[Math.min(index, count - 1)]!.push(split);
      bytesBefore += split.sizeBytes;
    }
  }
  const filled = shares.filter((splits) => splits.length > 0);
  return filled.length > 0 ? filled.map((splits) => ({ ...input, splits })) : [input];
}
