import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "@windrow/testdata/scratch";
import { expect, test } from "vitest";

const LOADER = new URL("../dist/user-module.js", import.meta.url).href;

/** What a real Node process prints for `file`'s default export, or for its failure. */
function load(file: string, files: Record<string, string>) {
  const [folder, temporary] = [scratchFolder(files), scratchFolder()];
  const script = `
    import { importUserModule } from "${LOADER}";
    await importUserModule("${file}").then(
      (module) => console.log(JSON.stringify(module.default)),
      (error) => console.log(error.name === "WindrowError" ? error.message : error.stack));`;
  const output = execFileSync(process.execPath, ["--input-type=module", "-e", script], {
    cwd: folder,
    env: { ...process.env, TMPDIR: temporary },
    encoding: "utf8",
  });
  expect(readdirSync(temporary)).toEqual([]);
  return { folder, output: output.trim() };
}

test("loads TypeScript with its relative, npm and windrow imports", () => {
  const { output } = load("job.ts", {
    "job.ts": `
      import "windrow/batch";
      import pad from "pad";
      import { Level } from "./lib/level.js";
      export default [Level.High, pad("a")] as const;`,
    "lib/level.ts": "export enum Level { Low, High }",
    "node_modules/pad/index.js": "module.exports = (text) => '-' + text;",
  });
  expect(output).toBe('[1,"-a"]');
});

test("loads CommonJS", () => {
  const files = { "a.js": "module.exports = require('node:path').basename(__filename);" };
  expect(load("a.js", files).output).toBe('"a.js"');
});

test("tells each file its own location", () => {
  const { folder, output } = load("a.ts", {
    "a.ts": "export { default } from './deep/b.ts';",
    "deep/b.ts": "export default import.meta.dirname;",
  });
  expect(JSON.parse(output)).toBe(join(folder, "deep"));
});

test("names the user's line in a stack trace", () => {
  const { output } = load("a.ts", {
    "a.ts": "import { fail } from './b.ts';\n\ntype T = 1;\nfail();",
    "b.ts": "interface A {}\nexport function fail() {\n  throw new Error(import.meta.url);\n}",
  });
  expect(output).toMatch(/b\.ts:3:9.*\n.*a\.ts:4:1/);
});

test("leaves no file behind when the module never returns", () => {
  expect(load("a.ts", { "a.ts": "process.exit(0);" }).output).toBe("");
});

test.each([
  ["a.ts", "\nconst a: = 1;", 'a.ts:2:10: Unexpected "=".'],
  ["a.ts", "import 'absent';", 'a.ts:1:8: Could not resolve "absent".'],
  ["t.csv", "", "t.csv is not TypeScript or JavaScript; give a .ts or .js file."],
  ["a.ts", "import './t.csv';", "a.ts:1:8: t.csv cannot be imported; read it with node:fs."],
  ["b.ts", "", "There is no file b.ts; check the path."],
])("explains what is wrong with %s holding %j", (file, source, message) => {
  expect(load(file, { "a.ts": source, "t.csv": "1,2" }).output).toBe(message);
});
