import { readdir } from "node:fs/promises";
import { Command, InvalidArgumentError } from "commander";
import type { Case } from "./case.js";
import { benchFile } from "./command.js";
import { describeConditions, runCase, type Settings } from "./run-case.js";

const HEADLINE = "headline";
const names = (await readdir(benchFile("cases"))).sort();

async function loadCase(name: string): Promise<Case> {
  return (await import(`../cases/${name}/case.js`)).default;
}

async function listCases(): Promise<void> {
  console.log("Cases, for `npm run bench -- NAME…`:\n");
  const width = Math.max(...names.map((name) => name.length));
  for (const name of names) {
    console.log(`  ${name.padEnd(width)}  ${(await loadCase(name)).summary}`);
  }
}

async function runCases(chosen: readonly string[], settings: Settings): Promise<void> {
  console.log(describeConditions(settings));
  for (const name of chosen) {
    const isSound = await runCase(name, await loadCase(name), settings);
    if (!isSound) process.exitCode = 1;
  }
}

function toPositive(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError("It must be a number above 0.");
}

const program = new Command("npm run bench --")
  .description("Runs Windrow and its peers side by side, and checks that their results agree.")
  .argument("[names...]", "the cases to run", [HEADLINE])
  .option("--runs <N>", "how often to run each contender", toPositive, 3)
  .option("--scale <SHARE>", "a share of the full load, such as 0.01, for a trial", toPositive, 1)
  .option("--list", "only list the cases")
  .action(async (chosen: string[], { list, ...settings }: Settings & { list?: boolean }) => {
    const unknown = chosen.find((name) => !names.includes(name));
    if (unknown && !list) program.error(`There is no case "${unknown}"; try ${names.join(", ")}.`);
    if (!list) await runCases(chosen, settings);
    if (list || program.args.length === 0) await listCases();
  });

// Exiting, unlike being killed, ends the processes that are still running.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));
await program.parseAsync();
