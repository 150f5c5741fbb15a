// npm runs this to build the package when it is packed or installed from git. It also runs it
// for every `npx windrow` in a checkout, where a build that is already there will do.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";

const { npm_command: command, npm_execpath: npm } = process.env;
const isBuiltForNpx = command === "exec" && existsSync("dist/windrow.js");
if (!isBuiltForNpx) {
  const build = [npm, "run", "--silent", "build"];
  process.exitCode = spawnSync(process.execPath, build, { stdio: "inherit" }).status ?? 1;
}
