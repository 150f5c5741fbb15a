import { execFileSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { runWindrow, startWindrow } from "@windrow/testdata/command";
import { naiveWindows } from "@windrow/testdata/oracle";
import { scratchFolder } from "@windrow/testdata/scratch";
import { expect, test } from "vitest";
import { windowRows } from "./streamed-lake.js";

const PATIENCE = { timeout: 100_000 };

function readingsOf(count) {
  return Array.from({ length: count }, (_, index) => ({
    time: 1_494_282_000_000 + index * 1000,
    x: index % 3,
    y: 7,
    value: ((index * 37) % 250) / 10,
  }));
}

function csvOf(readings) {
  return readings.map(({ time, x, y, value }) => `${time / 1000},${x},${y},${value}\n`).join("");
}

function streamArgs(source, lake, ...flags) {
  return ["stream", source, "--out", lake, "--json", "--workers", "1", ...flags];
}

async function expectWindows(lake, readings) {
  const expected = naiveWindows(readings, { windowMs: 120_000, slideMs: 20_000 });
  expect(await windowRows(lake)).toEqual(expected);
}

test.each([
  ["text with no last line ending", (csv) => csv.trimEnd()],
  ["gzip", gzipSync],
])("reads %s from standard input, to its end", async (_, encode) => {
  const [lake, readings] = [scratchFolder(), readingsOf(50)];
  const outcome = await runWindrow(streamArgs("-", lake), { stdin: encode(csvOf(readings)) });
  expect(outcome.status).toBe(0);
  await expectWindows(lake, readings);
});

test.skipIf(process.platform === "win32")("reads a named pipe", async () => {
  const [lake, pipe, readings] = [scratchFolder(), join(scratchFolder(), "pipe"), readingsOf(50)];
  execFileSync("mkfifo", [pipe]);
  const { exited } = startWindrow(streamArgs(pipe, lake, "--once"));
  await fs.promises.writeFile(pipe, csvOf(readings));
  expect((await exited).status).toBe(0);
  await expectWindows(lake, readings);
});

test("commits what senders brought when it is stopped, and rejects their half lines", async () => {
  const [lake, readings] = [scratchFolder(), readingsOf(200)];
  const { child, output, exited } = startWindrow(streamArgs("tcp://:0", lake, "--listen"));
  await expect.poll(() => output.stderr, PATIENCE).toContain("Listening");
  const sender = connect(Number(/:(\d+)\./.exec(output.stderr)[1]), "127.0.0.1");
  await once(sender.end(`${csvOf(readings)}1494282200,0,7,1`).resume(), "close");
  child.kill("SIGTERM");
  expect(JSON.parse((await exited).stdout)).toMatchObject({ readings: 200, rejected: 1 });
  await runWindrow(streamArgs("-", lake, "--once"));
  await expectWindows(lake, readings);
});

test("follows a rotating log through kills, with each reading once", async () => {
  const [folder, lake, readings] = [scratchFolder(), scratchFolder(), readingsOf(360)];
  const log = join(folder, "wind.log");
  const rotations = [
    (to) => fs.renameSync(log, to),
    (to) => {
      fs.copyFileSync(log, to);
      fs.truncateSync(log);
    },
    (to) => {
      fs.writeFileSync(`${to}.gz`, gzipSync(fs.readFileSync(log)));
      fs.rmSync(log);
    },
  ];
  const windowCount = () =>
    fs.readdirSync(lake, { recursive: true }).filter((path) => /^windows.*part-/.test(path)).length;
  for (let round = 0; round < 6; round++) {
    const { child, exited } = startWindrow(streamArgs(folder, lake));
    const text = csvOf(readings.slice(60 * round, 60 * round + 60));
    const before = windowCount();
    fs.appendFileSync(log, text.slice(0, -50));
    await expect.poll(windowCount, PATIENCE).toBeGreaterThan(before);
    fs.appendFileSync(log, text.slice(-50));
    rotations[round % 3](`${log}.${round}`);
    // Any moment will do; this only varies it.
    await sleep(10 * round);
    child.kill("SIGKILL");
    await exited;
  }
  expect((await runWindrow(streamArgs(folder, lake, "--once"))).status).toBe(0);
  await expectWindows(lake, readings);
});
