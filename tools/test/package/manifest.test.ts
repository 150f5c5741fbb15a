import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { runWindrow } from "@windrow/testdata/command";
import { expect, test } from "vitest";
import manifest from "../../../package.json";

const DIST = new URL("../../../dist/", import.meta.url);
/** The package's name in an `import`, a `require`, or a `resolve` of either kind. */
const PACKAGE_IMPORT =
  /(?:^import |^(?:import|export|\}) .*?from |\b(?:import|\w*[rR]equire[\w$]*|(?:meta|require[\d$]*)\.resolve)\()["']((?:@[\w.-]+\/)?\w[\w.:-]*)[^"']*["']/gm;

function importedPackages() {
  const files = readdirSync(DIST, { recursive: true }).filter((path) => /\.(js|ts)$/.test(path));
  const code = files.map((path) => readFileSync(new URL(path, DIST), "utf8")).join("\n");
  const names = new Set(Array.from(code.matchAll(PACKAGE_IMPORT), ([, name]) => name));
  return [...names].filter((name) => !isBuiltin(name)).sort();
}

test("the package depends on exactly what it imports", () => {
  const declared = Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies });
  expect(importedPackages()).toEqual(declared.sort());
});

test("--version is the package's", async () => {
  expect((await runWindrow(["--version"])).stdout).toBe(`${manifest.version}\n`);
});
