// A change to a listing is a change to what users depend on. If it is meant, and breaks nobody,
// record it with `npx vitest run public-api --update`.
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import manifest from "../../../package.json";
import { createProgram } from "../../src/cli/program.js";
import { declarationsReachedFrom, exportsOf } from "./declarations.js";

const inCheckout = (path) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));
const entries = Object.entries(manifest.exports)
  .filter(([, entry]) => entry.types)
  .map(([subpath, entry]) => ({
    subpath: subpath.replace(".", "windrow"),
    types: inCheckout(entry.types),
    code: inCheckout(entry.default),
  }));

const program = createProgram();

function helpOf(command) {
  let help = "";
  command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  return help;
}

test("the exports and their signatures are as listed", async () => {
  const names = entries.map(({ subpath, types }) => [subpath, ...exportsOf(types)].join("\n  "));
  const signatures = declarationsReachedFrom(entries.map(({ types }) => types));
  const listing = `${[...names, ...signatures].join("\n\n")}\n`;
  await expect(listing).toMatchFileSnapshot("listings/exports.txt");
});

test.each(entries)("$subpath exports no value that the listing lacks", async ({ types, code }) => {
  expect(exportsOf(types)).toEqual(expect.arrayContaining(Object.keys(await import(code))));
});

test("the commands and their flags are as listed", async () => {
  const commands = program.commands.map((command) => {
    const flags = command.options.map(({ flags, mandatory, argChoices }) =>
      [flags, argChoices?.join("|"), mandatory && "(required)"].filter(Boolean).join(" "),
    );
    return [`windrow ${command.name()} ${command.usage()}`, ...flags.sort()].join("\n  ");
  });
  await expect(`${commands.join("\n\n")}\n`).toMatchFileSnapshot("listings/commands.txt");
});

test.each([program, ...program.commands].map((command) => [command.name(), command]))(
  "the help of %s has an example",
  (name, command) => {
    expect(helpOf(command)).toMatch(new RegExp(String.raw`^Examples?:\n.*\b${name}\b`, "ms"));
  },
);
