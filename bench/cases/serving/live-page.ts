import { copyFile, mkdtemp, rename } from "node:fs/promises";
import { basename, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { listWindowParts } from "@windrow/sinks/lake";
import { openStore } from "@windrow/sinks/stores";
import { launchChromium } from "@windrow/testdata/chromium";
import { serve } from "@windrow/tools";
import type { Page } from "playwright-core";
import type { Bench } from "../../harness/case.js";
import { windrow } from "../../harness/command.js";
import { startProcess } from "../../harness/processes.js";
import { filesIn, type Load } from "../../loads/grid.js";

/** Enough for the first window to be final. Each sweep after these closes one more. */
const FIRST_SWEEPS = 3;
const TIMED_SWEEPS = 8;
const ZOOM_FRAMES = 30;

/** Feeds a running stream one sweep at a time, and watches its lake in Chromium. */
export async function timeLivePage(bench: Bench, load: Load) {
  const inbox = await mkdtemp(join(bench.folder, "inbox-"));
  const lake = await mkdtemp(join(bench.folder, "live-"));
  const sweeps = await filesIn(load.folder);
  for (const sweep of sweeps.splice(0, FIRST_SWEEPS)) await deliver(sweep, inbox);
  const browser = await launchChromium();
  const stream = startProcess(windrow("stream", inbox, "--out", lake));
  const server = await serve({ lake, port: 0, waitForLake: true });
  try {
    const page = await browser.newPage({ viewport: { width: 1600, height: 1000 } });
    await page.goto(server.url);
    await page.locator("#state", { hasText: "final" }).waitFor();
    const delaysMs = [];
    for (const sweep of sweeps.slice(0, TIMED_SWEEPS)) {
      // The page polls, so sweeps must not always arrive at the same point of its cycle.
      await setTimeout(500 + 250 * Math.random());
      const before = await page.locator("#period").textContent();
      const [shownMs] = await Promise.all([nextWindowShown(page, before), deliver(sweep, inbox)]);
      // A part is written just before its commit, so this errs on the long side.
      delaysMs.push(shownMs - (await listWindowParts(openStore(lake))).at(-1)!.modifiedMs);
    }
    return { delaysMs, redrawMs: await timeZooming(page) };
  } finally {
    await Promise.all([browser.close(), server.close(), stream.stop()]);
  }
}

async function deliver(sweep: string, inbox: string): Promise<void> {
  await copyFile(sweep, join(inbox, ".arriving"));
  await rename(join(inbox, ".arriving"), join(inbox, basename(sweep)));
}

/** The heading changes once the map is painted, and is looked at on each frame. */
async function nextWindowShown(page: Page, heading: string | null): Promise<number> {
  const shown = await page.waitForFunction(
    (before) => document.querySelector("#period")!.textContent !== before && Date.now(),
    heading,
  );
  return Number(await shown.jsonValue());
}

function timeZooming(page: Page): Promise<number> {
  return page.locator("#map").evaluate(async (map, frames) => {
    const startMs = performance.now();
    for (let frame = 0; frame < frames; frame++) {
      map.dispatchEvent(new WheelEvent("wheel", { deltaY: -10, clientX: 600, clientY: 400 }));
      await new Promise(requestAnimationFrame);
    }
    return (performance.now() - startMs) / frames;
  }, ZOOM_FRAMES);
}
