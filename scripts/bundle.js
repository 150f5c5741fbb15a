// Joins the built workspaces into `dist/`, the one package that ships. The folder is flat, so
// `new URL("./name.thread.js", import.meta.url)` finds its file there as it does in a workspace.
import { chmod, readdir, readFile, rm } from "node:fs/promises";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { bundleTypes } from "./bundle-types.js";

const manifest = JSON.parse(await readFile("package.json", "utf8"));
const PUBLIC_PACKAGES = ["tools", "streaming", "batch", "sinks"];
const SHIPPED_WORKSPACES = [...PUBLIC_PACKAGES, "core", "testdata"];

async function filesEndingIn(suffix, folder) {
  const paths = await readdir(folder, { recursive: true });
  return paths.filter((path) => path.endsWith(suffix));
}

/** Modules that are loaded by URL, on another thread or in another process. */
async function threadEntries(workspace) {
  const paths = await filesEndingIn(".thread.ts", join(workspace, "src"));
  return paths.map((path) => ({
    in: join(workspace, "dist", path.replace(/ts$/, "js")),
    out: basename(path, ".ts"),
  }));
}

async function bundleCode() {
  const threads = await Promise.all(SHIPPED_WORKSPACES.map(threadEntries));
  await build({
    entryPoints: [
      { in: "tools/dist/cli/main.js", out: "windrow" },
      ...PUBLIC_PACKAGES.map((name) => ({ in: `${name}/dist/index.js`, out: name })),
      ...threads.flat(),
    ],
    external: Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }),
    outdir: "dist",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    logLevel: "warning",
  });
  await chmod("dist/windrow.js", 0o755);
}

await rm("dist", { recursive: true, force: true });
await bundleCode();
bundleTypes(PUBLIC_PACKAGES.map((name) => `${name}/index`));
