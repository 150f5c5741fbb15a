import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { cacheFolder } from "@windrow/testdata/maven";
import type { Command } from "../harness/command.js";
import { runProcess } from "../harness/processes.js";

const VERSIONS = {
  chdb: "4.5.1",
  duckdb: "2.0.1",
  numpy: "2.4.6",
  mrjob: "0.7.4",
  polars: "2.2.0",
  pyarrow: "26.0.1",
  pyspark: "4.3.0",
};

/** mrjob takes the fastest JSON library that it finds, and imports `distutils`. Loads need both NumPy and Polars. */
const COMPANIONS: Readonly<Record<string, string[]>> = {
  numpy: [`polars==${VERSIONS.polars}`],
  mrjob: ["ujson", 'setuptools; python_version >= "3.12"'],
};

export interface PythonPackage {
  readonly version: string;
  /** The virtual environment's folder of programs. */
  readonly bin: string;
  python(...args: string[]): Command;
}

/** Whether there is a Python that can make virtual environments and run the peers. */
export function hasPython(): boolean {
  const check = "import sys, ensurepip; assert sys.version_info >= (3, 10)";
  return spawnSync("python3", ["-c", check]).status === 0;
}

/** Installs a package, the first time, into a virtual environment of its own in the cache. */
export async function fetchPythonPackage(name: keyof typeof VERSIONS): Promise<PythonPackage> {
  const version = VERSIONS[name];
  const folder = join(cacheFolder(), "python", `${name}-${version}`);
  const bin = join(folder, "bin");
  const python = (...args: string[]) => ({ argv: [join(bin, "python"), ...args] });
  // An environment cannot be renamed into place, so a file says that it is whole.
  const mark = join(folder, "installed");
  if (!existsSync(mark)) {
    if (!hasPython()) throw new Error(`Running ${name} needs python3, 3.10 or later, with venv.`);
    console.error(`Installing ${name} ${version} into ${folder}`);
    await runProcess({ argv: ["python3", "-m", "venv", "--clear", folder] });
    // Where it comes unasked, it replaces `distutils` with a copy that is slow to import.
    await runProcess(python("-m", "pip", "uninstall", "--yes", "setuptools"));
    const requirements = [`${name}==${version}`, ...(COMPANIONS[name] ?? [])];
    await runProcess(python("-m", "pip", "install", ...requirements));
    await writeFile(mark, "");
  }
  return { version, bin, python };
}
