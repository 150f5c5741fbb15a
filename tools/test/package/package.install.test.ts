import { execFile } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { cacheFolder } from "@windrow/testdata/maven";
import { scratchFolder, writeFiles } from "@windrow/testdata/scratch";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import manifest from "../../../package.json";

const CHECKOUT = fileURLToPath(new URL("../../..", import.meta.url));
const SUBPATHS = Object.keys(manifest.exports)
  .filter((subpath) => !subpath.endsWith(".json"))
  .map((subpath) => subpath.replace(".", "windrow"));

const JOB = `
import { Job, type Pairs } from "windrow/batch";

export default class WordCount extends Job<string, number> {
  *mapper(_key: unknown, line: string): Pairs<string, number> {
    for (const word of line.split(" ")) yield [word, 1];
  }
  *reducer(word: string, counts: Iterable<number>): Pairs {
    yield [word, [...counts].length];
  }
}`;

const IMPORTS = SUBPATHS.map((name, index) => `export * as part${index} from "${name}";`).join(
  "\n",
);
/** Were an export typed `any`, this would compile, and the directive would be the error. */
const MISUSE = `
import { Job } from "windrow/batch";
// @ts-expect-error
new Job().noSuchMember;`;

const PROJECT = {
  // Windrow must work without esbuild's install script, which only spares its command a wrapper.
  "package.json": JSON.stringify({ type: "module", allowScripts: { esbuild: false } }),
  "words.txt": "gust calm gust\n",
  "word-count.ts": JOB,
  "imports.js": IMPORTS,
  "typed.ts": IMPORTS + MISUSE,
};

/** Runs a command as a user would: without what `npm run` added to the environment. */
function run(cwd, [program, ...args], nodeBin = []) {
  const own = Object.entries(process.env).filter(([name]) => !/^npm_(?!config_regis)/.test(name));
  const path = process.env.PATH.split(delimiter).filter((folder) => !folder.startsWith(CHECKOUT));
  const env = { ...Object.fromEntries(own), PATH: [...nodeBin, ...path].join(delimiter) };
  return promisify(execFile)(program, args, { cwd, env });
}

/** The folder that holds a `node` of that major version. */
async function fetchNode(major) {
  const folder = join(cacheFolder(), `node-${major}`);
  const bin = join(folder, "node_modules/node/bin");
  if (!existsSync(join(bin, "node"))) {
    writeFiles(folder, { "package.json": JSON.stringify({ allowScripts: { node: true } }) });
    await run(folder, ["npm", "install", `node@${major}`]);
  }
  return bin;
}

async function pack(folder) {
  const { stdout } = await run(CHECKOUT, ["npm", "pack", "--silent", "--pack-destination", folder]);
  return join(folder, stdout.trim());
}

describe.each([
  { from: "the tarball", majors: [20, 22, 24], locate: pack },
  { from: "git", majors: [20], locate: () => `git+${pathToFileURL(CHECKOUT)}` },
])("installed from $from", ({ majors, locate }) => {
  let project: string;
  let installLog: string;

  beforeAll(async () => {
    project = mkdtempSync(join(tmpdir(), "windrow-install-"));
    writeFiles(project, PROJECT);
    const packages = [await locate(project), "@types/node@20"];
    const install = ["npm", "install", "--engine-strict", "--prefer-offline", ...packages];
    installLog = (await run(project, install, [await fetchNode(20)])).stderr;
  });
  afterAll(() => rmSync(project, { recursive: true, force: true }));

  test("npm has no warning", () => {
    expect(installLog).not.toMatch(/warn/i);
  });

  test.each([
    ["nodenext", "nodenext"],
    ["preserve", "bundler"],
  ])("every subpath is typed, with module %s and no skipLibCheck", async (module, resolution) => {
    const tsc = join(CHECKOUT, "node_modules/.bin/tsc");
    const modules = ["--module", module, "--moduleResolution", resolution];
    const strict = ["--strict", "--skipLibCheck", "false", "--types", "node", "--lib", "es2023"];
    const check = [tsc, "--noEmit", ...modules, ...strict, "typed.ts", "word-count.ts"];
    const { stdout } = await run(project, check).catch((failure) => failure);
    expect(stdout).toBe("");
  });

  describe.each(majors)("on Node %i", (major) => {
    const onNode = async (...command) => run(project, command, [await fetchNode(major)]);

    test("every subpath loads, with no warning", async () => {
      const script = "import('./imports.js').then(() => console.log(process.version))";
      const { stdout, stderr } = await onNode("node", "-e", script);
      expect(stdout).toMatch(`v${major}.`);
      expect(stderr).toBe("");
    });

    test("the demo draws its heat map, with no warning", async () => {
      const out = join(scratchFolder(), "demo");
      const { stdout, stderr } = await onNode("npx", "--no", "windrow", "demo", "--out", out);
      expect(stdout).toMatch("stddev");
      expect(readdirSync(out)).toContainEqual(expect.stringMatching(/\.png$/));
      expect(stderr).not.toMatch(/warn/i);
    });

    test("a user's job runs, with no warning", async () => {
      const job = ["batch", "word-count.ts", "words.txt"];
      const { stdout, stderr } = await onNode("npx", "--no", "windrow", ...job);
      expect(stdout).toBe('"calm"\t1\n"gust"\t2\n');
      expect(stderr).not.toMatch(/warn/i);
    });
  });
});
