/** Starts a WebAssembly kernel. `Exports` restates what its AssemblyScript source exports. */
export function startKernel<Exports>(base64: string, imports: WebAssembly.Imports = {}): Exports {
  const module = new WebAssembly.Module(Buffer.from(base64, "base64"));
  return new WebAssembly.Instance(module, imports).exports as Exports;
}

export const WASM_PAGE_BYTES = 65_536;

/** Grows `memory` to at least `byteLength`. Unless it is shared, that empties its older views. */
export function growMemory(memory: WebAssembly.Memory, byteLength: number): void {
  const missingBytes = byteLength - memory.buffer.byteLength;
  if (missingBytes > 0) memory.grow(Math.ceil(missingBytes / WASM_PAGE_BYTES));
}

/** A kernel may write a little past the end of an array. */
const SPARE_BYTES = 64;

/**
 * Lays blocks of these sizes out in the memory of a kernel that has no data of its own, from
 * `startByte` on. Returns their addresses, and as `end` the first byte after them.
 */
export function layOut<Name extends string>(
  memory: WebAssembly.Memory,
  byteLengths: Record<Name, number>,
  startByte = 0,
): Record<Name | "end", number> {
  const at: Record<string, number> = {};
  let end = startByte;
  for (const name in byteLengths) {
    at[name] = end;
    end += (Math.ceil(byteLengths[name] / SPARE_BYTES) + 1) * SPARE_BYTES;
  }
  at.end = end;
  growMemory(memory, end);
  return at as Record<Name | "end", number>;
}
