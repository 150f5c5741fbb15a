import { appendFileSync, rmSync } from "node:fs";
import { mkdir, mkdtemp, writeFile } from "node:fs/promises";
import { availableParallelism, cpus, totalmem } from "node:os";
import { join } from "node:path";
import { messageOf } from "@windrow/core/errors";
import { countOf } from "@windrow/core/wording";
import { cacheFolder } from "@windrow/testdata/maven";
import type { Bench, Case } from "./case.js";
import { figuresTable } from "./figures.js";
import { runProcess } from "./processes.js";
import { runRace } from "./race.js";
import { raceTable } from "./race-table.js";

export type Settings = Pick<Bench, "runs" | "scale">;

/**
 * Prints each table as soon as it is known, and keeps it in the cache as `results/NAME.md`.
 * Resolves to whether everything ran and agreed; a missed target is only reported.
 */
export async function runCase(name: string, { run }: Case, settings: Settings): Promise<boolean> {
  const publish = await openResults(name, settings);
  const folder = await mkdtemp(join(cacheFolder(), `scratch-${name}-`));
  const removeFolder = () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  // Ctrl-C must not leave gigabytes behind.
  process.once("exit", removeFolder);
  let isSound = true;
  const fail = (what: string, fault: string) => {
    isSound = false;
    publish(`${what} failed:\n\n\`\`\`\n${fault.trimEnd()}\n\`\`\``);
  };

  const race: Bench["race"] = async (race) => {
    console.error(race.title);
    // Otherwise the first contender would wait for the disk to take the input just made.
    await runProcess({ argv: ["sync"] });
    const standings = await runRace(race, settings.runs, folder);
    publish(`### ${race.title}\n\n${raceTable(race, standings)}`);
    for (const { contender, fault } of standings) if (fault) fail(contender.name, fault);
    return standings;
  };
  const report: Bench["report"] = (title, figures) => {
    publish(`### ${title}\n\n${figuresTable(figures)}`);
  };

  try {
    await run({ ...settings, folder, cores: availableParallelism(), race, report });
  } catch (error) {
    fail(name, messageOf(error));
  } finally {
    process.off("exit", removeFolder);
    removeFolder();
  }
  return isSound;
}

export function describeConditions({ runs, scale }: Settings): string {
  const cores = `${countOf(availableParallelism(), "core")} of ${cpus()[0]?.model.trim()}`;
  const memory = `${Math.round(totalmem() / 1e9)} GB`;
  const trial = scale === 1 ? "" : ` A trial at ${scale} of the full load: targets do not apply.`;
  return `${cores}, ${memory}, Node ${process.versions.node}; medians of ${countOf(runs, "run")}.${trial}`;
}

async function openResults(name: string, settings: Settings) {
  const folder = join(cacheFolder(), settings.scale === 1 ? "results" : "trials");
  const path = join(folder, `${name}.md`);
  await mkdir(folder, { recursive: true });
  await writeFile(path, `${describeConditions(settings)}\n`);
  return (markdown: string) => {
    console.log(`\n${markdown}\n`);
    appendFileSync(path, `\n${markdown}\n`);
  };
}
