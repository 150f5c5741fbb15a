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
