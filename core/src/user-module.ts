import { existsSync } from "node:fs";
import { readFile, rm, stat, writeFile } from "node:fs/promises";
import { isBuiltin } from "node:module";
import { tmpdir } from "node:os";
import { dirname, extname, isAbsolute, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { BuildFailure, Loader, Plugin } from "esbuild";
import { WindrowError } from "./errors.js";

type Exports = Record<string, unknown>;

/** A script that starts with `#!` often has none. */
const CODE_EXTENSION = /^(\.[cm]?[jt]s|\.[jt]sx)?$/;

const modulesByCode = new Map<string, Promise<Exports>>();

const PACKAGE_OF_IMPORT = new Map([
  ["windrow", "tools"],
  ["windrow/streaming", "streaming"],
  ["windrow/batch", "batch"],
  ["windrow/sinks", "sinks"],
]);

/** The file of this very install that an import such as `windrow/batch` means, if it is one. */
export function resolveWindrow(specifier: string): string | undefined {
  const name = PACKAGE_OF_IMPORT.get(specifier);
  if (name === undefined) return undefined;
  const here = dirname(fileURLToPath(import.meta.url));
  const bundled = resolve(here, `${name}.js`);
  return existsSync(bundled) ? bundled : resolve(here, `../../${name}/dist/index.js`);
}

/**
 * Runs a user's TypeScript or JavaScript file, on any thread, and gives its exports. The file and
 * its relative imports are compiled together; packages are left for Node to load.
 */
export async function importUserModule(path: string): Promise<Exports> {
  return importCompiled(await compileUserModule(path));
}

/** The first half of `importUserModule`, whose result other threads can be given. */
export async function compileUserModule(path: string): Promise<string> {
  if (!(await stat(path).catch(() => undefined))?.isFile()) {
    throw new WindrowError(`There is no file ${path}; check the path.`);
  }
  if (!CODE_EXTENSION.test(extname(path))) {
    throw new WindrowError(`${path} is not TypeScript or JavaScript; give a .ts or .js file.`);
  }
  return compile(resolve(path)).catch((error) => {
    throw explainBuildFailure(error);
  });
}

/** The same code runs only once on a thread. */
export function importCompiled(code: string): Promise<Exports> {
  if (!modulesByCode.has(code)) modulesByCode.set(code, run(code));
  return modulesByCode.get(code)!;
}

/** Turns an esbuild failure into one sentence that names the file, line and column. */
export function explainBuildFailure(error: unknown): unknown {
  const [first] = (error as Partial<BuildFailure>).errors ?? [];
  if (!first) return error;
  const { location, text } = first;
  const place = location ? `${location.file}:${location.line}:${location.column + 1}: ` : "";
  const [, data] = /^No loader is configured for .*? files: (.*)/.exec(text) ?? [];
  const problem = data ? `${data} cannot be imported; read it with node:fs` : text;
  return new WindrowError(`${place}${problem.replace(/\.?$/, ".")}`);
}

/** Node maps stack traces only for code that came from a file, so there is one for a moment. */
async function run(code: string): Promise<Exports> {
  const file = join(tmpdir(), `windrow-${crypto.randomUUID()}.mjs`);
  await writeFile(file, code, { flag: "wx", mode: 0o600 });
  process.setSourceMapsEnabled(true);
  try {
    return await import(pathToFileURL(file).href);
  } finally {
    await rm(file, { force: true });
  }
}

async function compile(path: string): Promise<string> {
  const { build } = await import("esbuild");
  const url = pathToFileURL(path).href;
  const { outputFiles } = await build({
    entryPoints: [path],
    outfile: `${path}.out.js`,
    write: false,
    bundle: true,
    format: "esm",
    platform: "node",
    target: `node${process.versions.node}`,
    conditions: [],
    sourcemap: "inline",
    sourceRoot: new URL(".", url).href,
    banner: { js: preludeOf(url) },
    plugins: [packagesByPath, ownLocations],
    logLevel: "silent",
  });
  return outputFiles[0]!.text;
}

/** Gives CommonJS its `require`, and removes the compiled file before code that may never end. */
function preludeOf(url: string): string {
  return [
    `const require = process.getBuiltinModule("module").createRequire(${JSON.stringify(url)});`,
    `require("fs").rmSync(import.meta.filename, { force: true });`,
  ].join("\n");
}

/** Compiled code has no folder to search for packages from, so it names their files in full. */
const packagesByPath: Plugin = {
  name: "packages-by-path",
  setup(build) {
    build.onResolve({ filter: /^[^.]/ }, async ({ path, kind, resolveDir, pluginData }) => {
      if (pluginData || isAbsolute(path) || isBuiltin(path)) return undefined;
      const own = resolveWindrow(path);
      const file = own ?? (await build.resolve(path, { kind, resolveDir, pluginData: true })).path;
      const isPackage = /[\\/]node_modules[\\/].*\.([cm]?js|node)$/.test(file);
      if (!own && !isPackage) return undefined;
      return { path: kind === "require-call" ? file : pathToFileURL(file).href, external: true };
    });
  },
};

/** Keeps `import.meta.url`, `__dirname` and their like true to the file that says them. */
const ownLocations: Plugin = {
  name: "own-locations",
  setup(build) {
    build.onLoad({ filter: /\.[cm]?[jt]s$/ }, async ({ path }) => {
      const source = await readFile(path, "utf8");
      if (!/import\.meta|__dirname|__filename/.test(source)) return undefined;
      const loader: Loader = extname(path).endsWith("ts") ? "ts" : "js";
      const [file, folder] = [JSON.stringify(path), JSON.stringify(dirname(path))];
      const define = {
        "import.meta.url": JSON.stringify(pathToFileURL(path).href),
        "import.meta.filename": file,
        "import.meta.dirname": folder,
        __filename: file,
        __dirname: folder,
      };
      const options = { loader, define, sourcefile: path, sourcemap: "inline" } as const;
      // A syntax error is left for the build itself to find and to place.
      const result = await build.esbuild.transform(source, options).catch(() => undefined);
      return result && { contents: result.code, loader: "js" };
    });
  },
};
