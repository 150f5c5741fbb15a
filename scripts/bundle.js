// Joins the built workspaces into `dist/`, the one package that ships. The folder is flat, so
// `new URL("./name.thread.js", import.meta.url)` finds its file there as it does in a workspace.
import { chmod, readdir, rm } from "node:fs/promises";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { rollup } from "rollup";
import { chunkChooser, fileOf } from "./bundle-chunks.js";
import { directImports } from "./bundle-imports.js";
import { bundleTypes } from "./bundle-types.js";

const PUBLIC_PACKAGES = ["tools", "streaming", "batch", "sinks"];
const SHIPPED_WORKSPACES = [...PUBLIC_PACKAGES, "core", "formats"];

/** Workspaces and their kernels go into the bundle. Every other package stays a dependency. */
const workspaces = {
  name: "workspaces",
  resolveId(specifier, importer) {
    if (/^(@windrow\/|#)/.test(specifier)) return createRequire(importer).resolve(specifier);
    return importer && !specifier.startsWith(".") ? false : null;
  },
};

async function filesEndingIn(suffix, folder) {
  const paths = await readdir(folder, { recursive: true });
  return paths.filter((path) => path.endsWith(suffix));
}

/** Modules that are loaded by URL, on another thread or in another process. */
async function threadEntries(workspace) {
  const paths = await filesEndingIn(".thread.ts", join(workspace, "src"));
  return paths.map((path) => [
    basename(path, ".ts"),
    join(workspace, "dist", path.replace(/ts$/, "js")),
  ]);
}

async function bundleCode() {
  const threads = await Promise.all(SHIPPED_WORKSPACES.map(threadEntries));
  const bundle = await rollup({
    input: Object.fromEntries([
      ["windrow", fileOf("tools/cli/main")],
      ...PUBLIC_PACKAGES.map((name) => [name, fileOf(`${name}/index`)]),
      ...threads.flat(),
    ]),
    plugins: [workspaces, directImports],
    onwarn(warning) {
      throw new Error(warning.message);
    },
  });
  await bundle.write({
    dir: "dist",
    minifyInternalExports: false,
    manualChunks: chunkChooser(),
  });
  await chmod("dist/windrow.js", 0o755);
}

await rm("dist", { recursive: true, force: true });
await bundleCode();
bundleTypes(PUBLIC_PACKAGES.map((name) => `${name}/index`));
