import { resolve } from "node:path";

/**
 * Each file costs every thread that loads it about a millisecond, so what the quick commands need
 * is kept in few. A chunk has these modules and all that they import, less what earlier ones have.
 */
const CHUNKS = {
  vocabulary: [
    "core/errors",
    "core/time/windowing",
    "core/time/instants",
    "core/wording",
    "core/logger",
    "core/pool/messages",
    "core/pool/map-ahead",
  ],
  commands: ["tools/cli/program"],
  pools: ["core/pool/thread-pool", "core/pool/inline-pool", "core/pool/task-pool"],
  columns: [
    "core/kernel",
    "core/columns/bytes",
    "core/columns/typed-arrays",
    "core/places/point-index",
    "core/places/name-index",
    "formats/encoding/part-formats",
    "formats/files/input-file",
    "formats/text/character-encoding",
    "sinks/lake/schemas",
  ],
  parts: ["sinks/parts/read-part", "sinks/parts/find-parts"],
  "grid-tasks": ["streaming/grid/grid.thread"],
  stream: ["streaming/stream", "streaming/sources/directory/directory-source"],
  "batch-tasks": ["batch/runners/local/local-task", "batch/jobs/statistics", "batch/jobs/combine"],
  "run-job": ["batch/run-job"],
};

/** The built file of a module such as `core/errors`. */
export function fileOf(module) {
  return resolve(`${module.replace("/", "/dist/")}.js`);
}

/** Makes Rollup's `manualChunks`. Rollup places the modules that it leaves. */
export function chunkChooser() {
  let chunksByFile;
  return (file, { getModuleInfo }) => {
    chunksByFile ??= assignChunks(getModuleInfo);
    return chunksByFile.get(file);
  };
}

function assignChunks(getModuleInfo) {
  const chunksByFile = new Map();
  const assign = (file, chunk) => {
    if (chunksByFile.has(file)) return;
    chunksByFile.set(file, chunk);
    for (const imported of getModuleInfo(file).importedIds) assign(imported, chunk);
  };
  for (const [chunk, modules] of Object.entries(CHUNKS)) {
    for (const module of modules) assign(fileOf(module), chunk);
  }
  return chunksByFile;
}
