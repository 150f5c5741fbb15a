// A change to a listing is a change to what users depend on. If it is meant, and breaks nobody,
// record it with `npx vitest run public-api --update`.
import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import manifest from "../../../package.json";
import { createProgram } from "../../src/cli/program.js";

const inCheckout = (path) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));
const entries = Object.entries(manifest.exports)
  .filter(([, entry]) => entry.types)
  .map(([subpath, entry]) => ({
    subpath: subpath.replace(".", "windrow"),
    types: inCheckout(entry.types),
    code: inCheckout(entry.default),
  }));

const program = createProgram();

/** The bundled declarations give each re-exported name a line of its own. */
function exportsOf(file) {
  const names = readFileSync(file, "utf8").match(/(?<=^export .*)\w+(?=(?: \})? from ")/gm);
  return names.sort();
}

/** All shipped declarations, without comments and private members, whatever file they are in. */
function signatures() {
  const files = readdirSync(inCheckout("dist/types"), { recursive: true });
  const statements = files
    .filter((file) => file.endsWith(".d.ts"))
    .map((file) => readFileSync(inCheckout(`dist/types/${file}`), "utf8"))
    .join("")
    .replaceAll(/^ *\/\*\*.*?\*\/\n/gms, "")
    .replaceAll(/^ +(?:private |#private).*\n/gm, "")
    .replaceAll(/import\(".*?"\)\./g, "")
    .split(/^(?=[a-z])/m);
  return statements
    .filter((statement) => !/^(import |export (type )?[{*])/.test(statement))
    .map((statement) => statement.trim().replace(/^(export )?(declare )?/, ""))
    .sort();
}

function helpOf(command) {
  let help = "";
  command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  return help;
}

test("the exports and their signatures are as listed", async () => {
  const names = entries.map(({ subpath, types }) => [subpath, ...exportsOf(types)].join("\n  "));
  const listing = `${[...names, ...signatures()].join("\n\n")}\n`;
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
