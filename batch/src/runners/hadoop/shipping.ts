import { copyFile, writeFile } from "node:fs/promises";
import { basename, extname, join } from "node:path";
import { forEachAtOnce } from "@windrow/core/pool";
import { locate, type Store } from "@windrow/sinks/stores";
import { jsonText } from "../../encoding/json-text.js";
import type { JobInput } from "../../inputs/splits.js";
import { instantiate, type ReadyJob } from "../../job-source.js";
import { contentsOf } from "../../outputs/read-output.js";
import { bundleTask } from "./bundle.js";
import { PLAN_FILE, type TaskPlan } from "./plan.js";

const BUNDLE_FILE = "task.mjs";
const UPLOADS_AT_ONCE = 4;

/**
 * Puts in `folder` what each task finds in its own: the bundle, the plan and the side files.
 * Returns their names, the bundle's first.
 */
export async function packFiles(job: ReadyJob, plan: Omit<TaskPlan, "source">, folder: string) {
  const options = { ...job.options };
  const sideFiles: string[] = [];
  for (const { name, isFile } of instantiate(job).settings.declared.values()) {
    const path = String(options[name] ?? "");
    if (!isFile || path === "") continue;
    const shipped = `side-${sideFiles.length}${extname(path).replace(/[^\w.]/g, "")}`;
    await copyFile(path, join(folder, shipped));
    options[name] = shipped;
    sideFiles.push(shipped);
  }
  const whole: TaskPlan = { ...plan, source: { name: job.name, file: job.file, options } };
  await writeFile(join(folder, PLAN_FILE), jsonText(whole));
  await bundleTask(job.file, join(folder, BUNDLE_FILE));
  return [BUNDLE_FILE, PLAN_FILE, ...sideFiles];
}

/** Copies the files that only this machine has to `store`. Each keeps its name for the user. */
export async function uploadInput(input: JobInput, store: Store, signal?: AbortSignal) {
  const splits = [...input.splits];
  await forEachAtOnce([...splits.entries()], UPLOADS_AT_ONCE, async ([index, split]) => {
    const { location, sizeBytes, name = location } = split;
    if (/^s?webhdfs:/i.test(location)) return;
    const path = `${index}-${basename(location).replace(/[^\w.-]/g, "_")}`;
    await store.write(path, contentsOf(location, signal));
    splits[index] = { location: locate(store, path), sizeBytes, name };
  });
  return { ...input, splits };
}
