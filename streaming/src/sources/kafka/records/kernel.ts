import { growMemory, startKernel } from "@windrow/core/kernel";
import code from "#kernels/record-batch";

/** Restates the exports of kernels/record-batch.ts. */
interface RecordBatchKernel {
  readonly memory: WebAssembly.Memory;
  readonly textEnd: { value: number };
  readonly lineCount: { value: number };
  firstFreeByte(): number;
  crc32c(start: number, end: number, scratch: number): number;
  expandLz4(start: number, end: number, history: number, out: number, limit: number): number;
  layOutMessages(
    start: number,
    end: number,
    recordCount: number,
    baseOffset: number,
    baseTimestamp: number,
    fromOffset: number,
    text: number,
    rows: number,
  ): number;
}

/** The kernel reads and writes a little past the ends it is given. */
const SPARE_BYTES = 64;

/** One instance serves all sources: nothing in its memory outlives a synchronous step. */
export const kernel = startKernel<RecordBatchKernel>(code);
export const INPUT_START = kernel.firstFreeByte();

let memory = new Uint8Array(kernel.memory.buffer);

/** The kernel's memory, with at least `end` bytes. Growth empties the views taken before. */
export function memoryUpTo(end: number): Uint8Array {
  if (end + SPARE_BYTES > memory.length) {
    growMemory(kernel.memory, end + SPARE_BYTES);
    memory = new Uint8Array(kernel.memory.buffer);
  }
  return memory;
}

/** Puts `bytes` at `INPUT_START`, and returns where they end. */
export function loadInput(bytes: Uint8Array): number {
  const end = INPUT_START + bytes.length;
  memoryUpTo(end).set(bytes, INPUT_START);
  return end;
}

/** Where the next area may begin after one that ends at `end`. */
export function areaAfter(end: number): number {
  return Math.ceil((end + SPARE_BYTES) / 16) * 16;
}
