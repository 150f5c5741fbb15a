import { pathToFileURL } from "node:url";
import { defineConfig } from "vitest/config";

/** Threads cannot load TypeScript, so source under test finds its neighbours in the build. */
const builtNeighbours = {
  name: "built-neighbours",
  enforce: "pre",
  transform(code, path) {
    const built = path.replace(/(.*)\/src\/(.*)\.ts$/, "$1/dist/$2.js");
    if (built === path || !code.includes("import.meta.url")) return null;
    return { code: code.replaceAll("import.meta.url", `"${pathToFileURL(built)}"`), map: null };
  },
};

const SERVICE_TESTS = "*/test/**/*.service.test.ts";
const INSTALL_TESTS = "*/test/**/*.install.test.ts";

export default defineConfig({
  plugins: [builtNeighbours],
  test: {
    testTimeout: 120_000,
    hookTimeout: 300_000,
    maxWorkers: 2,
    setupFiles: ["testdata/test/seed-properties.ts"],
    server: { deps: { external: [/\/dist\//] } },
    projects: [
      {
        extends: true,
        test: {
          name: "unit",
          include: ["*/test/**/*.test.ts"],
          exclude: [SERVICE_TESTS, INSTALL_TESTS],
        },
      },
      { extends: true, test: { name: "services", include: [SERVICE_TESTS], testTimeout: 300_000 } },
      { extends: true, test: { name: "install", include: [INSTALL_TESTS], testTimeout: 300_000 } },
    ],
  },
});
