import { writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { explainBuildFailure, resolveWindrow } from "@windrow/core/user-module";
import type { Plugin } from "esbuild";

/** Loaded only on paths that no task takes, and made of more than JavaScript. */
const NEVER_SHIPPED = ["esbuild", "sharp", "@duckdb/node-api"];

/** Writes one file that runs any task of any built-in job, or of the job in `jobFile`. */
export async function bundleTask(jobFile: string | undefined, outfile: string): Promise<void> {
  const { build } = await import("esbuild");
  const task = fileURLToPath(new URL("./hadoop-task.thread.js", import.meta.url));
  const contents = [
    `import { runHadoopTask } from ${JSON.stringify(task)};`,
    jobFile ? `import * as job from ${JSON.stringify(jobFile)};` : "const job = undefined;",
    "await runHadoopTask(job);",
  ].join("\n");
  await build({
    stdin: { contents, resolveDir: dirname(task) },
    // Sources are named from the root, so that a stack on any node has the job file's own path.
    absWorkingDir: "/",
    outfile: "/task.mjs",
    sourceRoot: "file:///",
    sourcemap: "inline",
    sourcesContent: false,
    write: false,
    bundle: true,
    format: "esm",
    platform: "node",
    target: "node20",
    external: NEVER_SHIPPED,
    banner: {
      js: 'const require = process.getBuiltinModule("module").createRequire(import.meta.url);',
    },
    plugins: [ownWindrow],
    logLevel: "silent",
  }).then(
    ({ outputFiles }) => writeFile(outfile, outputFiles[0]!.contents),
    (error) => {
      throw explainBuildFailure(error);
    },
  );
}

const ownWindrow: Plugin = {
  name: "own-windrow",
  setup(build) {
    build.onResolve({ filter: /^windrow(\/|$)/ }, ({ path }) => {
      const file = resolveWindrow(path);
      return file ? { path: file } : undefined;
    });
  },
};
