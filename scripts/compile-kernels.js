// Compiles the current package's `kernels/NAME.ts` (AssemblyScript) to `dist/kernels/NAME.js`, a
// module that holds the WebAssembly bytes, so that a bundle needs no file beside it.
// Files in subfolders of `kernels/` are parts for those to import.
import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, writeFile } from "node:fs/promises";
import { basename, join, resolve } from "node:path";

const FLAGS = ["-O3", "--noAssert", "--runtime", "stub", "--enable", "simd"];

/** A kernel's first line may ask for more, as in `// asc: --importMemory`. */
function ownFlags(source) {
  return source.match(/^\/\/ asc: (.*)/)?.[1].split(" ") ?? [];
}

/**
 * Node 20 does not inline WebAssembly calls, and `@inline` on a function is not TypeScript.
 * So kernels say it in a comment, and it becomes the decorator here.
 */
async function readSource(path, folder) {
  const source = await readFile(resolve(folder, path), "utf8").catch(() => null);
  return source?.replaceAll(/^\/\/ @inline$/gm, "@inline") ?? null;
}

async function compile(path) {
  const { default: asc } = await import("assemblyscript/asc");
  const flags = [...FLAGS, "--use", "abort=", ...ownFlags(await readFile(path, "utf8"))];
  let binary;
  const { error } = await asc.main([path, "--outFile", "kernel.wasm", ...flags], {
    stderr: process.stderr,
    readFile: readSource,
    writeFile: (_path, contents) => {
      binary = contents;
    },
  });
  if (error) throw error;
  return Buffer.from(binary);
}

const files = existsSync("kernels") ? await readdir("kernels") : [];
await mkdir("dist/kernels", { recursive: true });
for (const file of files.filter((name) => name.endsWith(".ts"))) {
  const base64 = (await compile(join("kernels", file))).toString("base64");
  const output = join("dist/kernels", basename(file, ".ts"));
  await writeFile(`${output}.js`, `export default "${base64}";\n`);
  await writeFile(`${output}.d.ts`, "declare const base64: string;\nexport default base64;\n");
}
