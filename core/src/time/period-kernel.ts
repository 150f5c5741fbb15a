import code from "#kernels/combine-readings";
import { layOut, startKernel } from "../kernel.js";

interface Kernel {
  memory: WebAssembly.Memory;
  findPeriods(
    times: number,
    count: number,
    periodMs: number,
    starts: number,
    latests: number,
    endRows: number,
  ): number;
  combine(
    values: number,
    slots: number,
    endRows: number,
    periodCount: number,
    lastCells: number,
    slotCount: number,
    cellPeriods: number,
    cellSlots: number,
    extents: number,
  ): number;
}

let threadKernel: Kernel | undefined;

/** This thread's kernel, and the address of a block of each size. They last until the next call. */
export function periodKernel<Name extends string>(
  byteLengths: Record<Name, number>,
): { kernel: Kernel; at: Record<Name, number> } {
  threadKernel ??= startKernel<Kernel>(code);
  return { kernel: threadKernel, at: layOut(threadKernel.memory, byteLengths) };
}
