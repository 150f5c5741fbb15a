// Each page is followed from top to bottom in an empty project. A code block whose first line is
// a comment with a file's name is saved under that name, and an `sh` block is run. What needs a
// server, or never ends, is shown in a `console` block, of which only the flags are checked.
import { execFile } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { scratchFolder, writeFiles } from "@windrow/testdata/scratch";
import { describe, expect, test } from "vitest";
import { createProgram } from "../../src/cli/program.js";

const CHECKOUT = fileURLToPath(new URL("../../..", import.meta.url));
const PAGES = ["", "docs", "examples"].flatMap((folder) =>
  readdirSync(join(CHECKOUT, folder))
    .filter((name) => name.endsWith(".md") && name !== "CONTRIBUTING.md")
    .map((name) => join(folder, name)),
);
const CODE_BLOCK = /^```(\w*)\n(.*?)^```$/gms;
const TYPE_CHECK = `${JSON.stringify(join(CHECKOUT, "node_modules/.bin/tsc"))} --noEmit --strict \
  --module nodenext --types node --allowImportingTsExtensions`;
/** These also take whatever flags the user's own file declares. */
const OPEN_COMMANDS = ["batch", "run"];

function projectWithWindrow() {
  const project = scratchFolder({ "package.json": '{ "type": "module" }' });
  const modules = join(project, "node_modules");
  mkdirSync(join(modules, ".bin"), { recursive: true });
  symlinkSync(CHECKOUT, join(modules, "windrow"));
  symlinkSync(join(CHECKOUT, "node_modules/@types"), join(modules, "@types"));
  symlinkSync(join(CHECKOUT, "dist/windrow.js"), join(modules, ".bin/windrow"));
  return project;
}

async function runScript(script, cwd) {
  const env = {
    ...process.env,
    PATH: join(cwd, "node_modules/.bin") + delimiter + process.env.PATH,
  };
  const running = promisify(execFile)("bash", ["-eo", "pipefail", "-c", script], {
    cwd,
    env,
    maxBuffer: Infinity,
  });
  running.child.stdin.end();
  await running.catch(({ stdout, stderr }) => expect.fail(`${script}\n${stdout}${stderr}`));
}

/** Every `windrow COMMAND --flag` that the command does not have. */
function unknownFlags(code) {
  const lines = code.replaceAll("\\\n", " ");
  return createProgram()
    .commands.filter((command) => !OPEN_COMMANDS.includes(command.name()))
    .flatMap((command) => {
      const known = ["--help", ...command.options.map(({ long }) => long)];
      const uses = lines.match(new RegExp(`windrow ${command.name()} [^|&;#\n]*`, "g")) ?? [];
      const flags = uses.flatMap((use) => use.match(/(?<= )--[a-z-]+/g) ?? []);
      return flags.filter((flag) => !known.includes(flag));
    });
}

describe.each(PAGES)("%s", (page) => {
  const text = readFileSync(join(CHECKOUT, page), "utf8");
  const blocks = Array.from(text.matchAll(CODE_BLOCK), ([, language, code]) => ({
    language,
    code,
    file: /^\/\/ ([\w/-]+\.\w+)\n/.exec(code)?.[1],
  }));

  if (blocks.some(({ language, file }) => file || language === "sh")) {
    test("its commands run and its code compiles", async () => {
      const project = projectWithWindrow();
      for (const { language, code, file } of blocks) {
        if (file) writeFiles(project, { [file]: code });
        else if (language === "sh") await runScript(code, project);
      }
      const typed = blocks.flatMap(({ file }) => (file?.endsWith(".ts") ? file : []));
      if (typed.length > 0) await runScript(`${TYPE_CHECK} ${typed.join(" ")}`, project);
    });
  }

  test("its flags and linked files exist", () => {
    expect(blocks.flatMap(({ code }) => unknownFlags(code))).toEqual([]);
    const links = text.replaceAll(CODE_BLOCK, "").match(/(?<=\]\()(?!\w+:)[^)#]+/g) ?? [];
    expect(links.filter((link) => !existsSync(join(CHECKOUT, dirname(page), link)))).toEqual([]);
  });
});
