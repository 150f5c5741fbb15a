import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, it } from "vitest";

it("infers the types that users and the examples count on", () => {
  const compiler = join(__dirname, "../../../node_modules/typescript/bin/tsc");
  const { status, stdout } = spawnSync(process.execPath, [
    compiler,
    "-p",
    join(__dirname, "types"),
  ]);
  expect({ status, errors: String(stdout) }).toEqual({ status: 0, errors: "" });
});
