import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";

const PROGRAM_NAMES = ["chromium", "chromium-browser", "google-chrome"];

/** Headless Chromium: the one that `WINDROW_CHROMIUM` names, one on the PATH, or Playwright's. */
export function launchChromium(): Promise<Browser> {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = PROGRAM_NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  const executablePath = process.env.WINDROW_CHROMIUM ?? onPath.find((path) => existsSync(path));
  return chromium.launch({ executablePath });
}
