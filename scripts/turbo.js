// Runs one task in every workspace, with turbo's telemetry off, and prints only what fails.
import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";

const turbo = createRequire(import.meta.url).resolve("turbo");
const { status, stdout, stderr } = spawnSync(
  process.execPath,
  [turbo, "run", ...process.argv.slice(2), "--output-logs=errors-only"],
  { encoding: "utf8", env: { ...process.env, TURBO_TELEMETRY_DISABLED: "1" } },
);
if (status !== 0) {
  console.error(stdout + stderr);
  process.exitCode = 1;
}
