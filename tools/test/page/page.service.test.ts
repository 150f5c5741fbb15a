import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { launchChromium } from "@windrow/testdata/chromium";
import { startWindrow } from "@windrow/testdata/command";
import { scratchFolder, writeFiles } from "@windrow/testdata/scratch";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { report } from "../../src/report/report.js";
import { serve } from "../../src/serve/serve.js";
import { commitWindows, FIRST_MS, gridRows, makeLake, SLIDE_MS } from "../test-lake.js";

const windowNumbered = (window) => gridRows(5, 5, (x, y) => 100 * window + 10 * y + x);
const WINDOWS = [0, 1, 2].map(windowNumbered);
const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };
const MARKUP = '<img src=x onerror="document.title=1">';

let browser: Browser;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser?.close());

/** A page that fails the test if it throws, breaks its policy or asks another site for anything. */
async function visit(url, device = {}) {
  const page = await browser.newPage(device);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (line) => line.text().includes("Security Policy") && faults.push(line.text()));
  page.on("request", (request) => request.url().startsWith(url) || faults.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  const sees = (selector, text) => page.locator(selector).filter({ hasText: text }).waitFor();
  /** The point that far across and up the map. */
  const spot = async (across, up) => {
    const { x, y, width, height } = await page.locator("#map").boundingBox();
    return [x + across * width, y + (1 - up) * height];
  };
  const overflows = () => page.evaluate(() => document.documentElement.scrollWidth > screen.width);
  return { page, sees, spot, overflows };
}

async function open(lake, { device = {}, ...options } = {}) {
  const server = await serve({ lake, port: 0, ...options });
  onTestFinished(server.close);
  return { server, ...(await visit(server.url, device)) };
}

test("paints the latest window, and tells the value and history of a place", async () => {
  const counts = { readings: 4321, missing: 0, rejected: 0, late: 0 };
  const lake = await makeLake(WINDOWS, { counts });
  const { page, sees, spot } = await open(lake, { unit: "m/s", colormap: "hot", min: 200 });
  await sees("#period", "22:20:40 to 22:21:20");
  await sees("#counts", "4,321");
  const corners = await page.locator("#map").evaluate((canvas) => {
    const pixel = (x, y) => [...canvas.getContext("2d").getImageData(x, y, 1, 1).data];
    return [pixel(0, canvas.height - 1), pixel(canvas.width - 1, 0)];
  });
  expect(corners).toEqual([
    [11, 0, 0, 255],
    [255, 255, 255, 255],
  ]);
  await page.mouse.move(...(await spot(0.3, 0.9)));
  await sees("#readout", "241 m/s at (1, 4)");
  await page.mouse.click(...(await spot(0.3, 0.9)));
  await sees("#history", /History of \(1, 4\).*variability 241/s);
});

test("zooms with the wheel, and pans with a drag", async () => {
  const { page, sees, spot } = await open(await makeLake(WINDOWS));
  await sees("#state", "final");
  await page.mouse.move(...(await spot(0.01, 0.01)));
  await page.mouse.wheel(0, -2000);
  await page.locator("#frame").filter({ hasNotText: "4" }).waitFor();
  await page.mouse.move(...(await spot(0.9, 0.9)));
  await sees("#readout", "at (0, 0)");
  await page.getByRole("button", { name: "Fit" }).click();
  await page.getByRole("button", { name: "Zoom in" }).click();
  await page.mouse.move(...(await spot(0.9, 0.5)));
  await page.mouse.down();
  await page.mouse.move(...(await spot(0.1, 0.5)));
  await page.mouse.up();
  await page.mouse.move(...(await spot(0.9, 0.5)));
  await sees("#readout", "at (4, 2)");
});

test("works by keyboard, and marks stale and provisional windows", async () => {
  const stale = [{ fromMs: FIRST_MS, toMs: FIRST_MS + SLIDE_MS, commit: 1 }];
  const lake = await makeLake(WINDOWS, { stale, watermarkMs: FIRST_MS + 3 * SLIDE_MS });
  const { page, sees } = await open(lake);
  await sees("#state", "provisional");
  await page.getByRole("slider").press("Home");
  await sees("#state", "stale");
  await sees("#notes", "recompute");
  for (const key of ["ArrowUp", "ArrowUp", "ArrowLeft", "Enter"])
    await page.locator("#map").press(key);
  await sees("#readout", "31 at (1, 3)");
  await sees("#history", "variability 31");
});

test("plays every window in turn, and ends live", async () => {
  const { page, sees } = await open(await makeLake(WINDOWS));
  await sees("#state", "final");
  const asked = [];
  page.on("request", (request) => asked.push(/map\?at=.*%3A(\d\d)\./.exec(request.url())?.[1]));
  await page.getByRole("button", { name: "Play" }).click();
  await page.getByRole("button", { name: "Live", pressed: true }).waitFor();
  expect(asked.filter(Boolean)).toEqual(["00", "20", "40"]);
});

test("starts empty, follows commits, and stays put once a window is chosen", async () => {
  const lake = join(scratchFolder(), "lake");
  const { page, sees } = await open(lake, { waitForLake: true });
  await sees("#empty", "windrow stream");
  await commitWindows(lake, WINDOWS);
  await sees("#period", "22:20:40 to");
  await commitWindows(lake, { 3: windowNumbered(3) });
  await sees("#period", "22:21:00 to");
  await page.getByRole("slider").press("Home");
  await commitWindows(lake, { 0: windowNumbered(7), 4: windowNumbered(4) });
  await page.locator("#map").press("ArrowUp");
  await sees("#readout", "722 at (2, 2)");
  await sees("#period", "22:20:00 to");
});

test("says what to do when the server goes, and carries on when it is back", async () => {
  const lake = await makeLake(WINDOWS);
  const { page, sees, server } = await open(lake);
  await sees("#state", "final");
  await server.close();
  await sees("#problem", "Start windrow serve again");
  onTestFinished((await serve({ lake, port: Number(new URL(server.url).port) })).close);
  await page.locator("#problem").waitFor({ state: "hidden" });
});

test("fits a phone, shows sensors against time, and keeps their names as text", async () => {
  const rows = (variability) => [MARKUP, "mast"].map((sensor) => ({ sensor, variability }));
  const lake = await makeLake([1, 2, 3].map(rows));
  const { page, sees, spot, overflows } = await open(lake, { device: PHONE, title: MARKUP });
  await sees("#frame", "mast");
  await page.touchscreen.tap(...(await spot(0.1, 0.75)));
  await sees("#place", MARKUP);
  await sees("#period", "22:20:00 to");
  await sees("#history", "variability 1");
  expect([await page.locator("img").count(), await overflows()]).toEqual([0, false]);
});

test("a report shows its map and charts from one file, on a phone too", async () => {
  const out = join(scratchFolder(), "report.html");
  await report({ lake: await makeLake(WINDOWS), out, title: MARKUP });
  const { page, sees, overflows } = await visit(pathToFileURL(out).href, PHONE);
  await sees("h1", MARKUP);
  expect([await page.getByRole("img").count(), await overflows()]).toEqual([4, false]);
});

test("stream --serve shows a window when the file that closes it arrives", async () => {
  const sweep = (seconds, value) => `${seconds},0,0,${value}\n${seconds},1,0,1\n`;
  const first = FIRST_MS / 1000;
  const inbox = scratchFolder({ "a.csv": sweep(first, 4.1) + sweep(first + 10, 12.3) });
  const flags = "--window 20s --lateness 0 --serve --port 0".split(" ");
  const { output } = startWindrow(["stream", inbox, "--out", scratchFolder(), ...flags]);
  await expect.poll(() => output.stderr, { timeout: 60_000 }).toMatch(/http:\S+\n/);
  const { page, sees, spot } = await visit(/http:\S+/.exec(output.stderr)[0]);
  await sees("#empty", "watermark");
  writeFiles(inbox, { "b.csv": sweep(first + 20, 0) });
  await sees("#state", "final");
  await page.mouse.move(...(await spot(0.25, 0.5)));
  await sees("#readout", "8.2 at (0, 0)");
});
