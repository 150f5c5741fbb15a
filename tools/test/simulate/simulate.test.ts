import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { UsageError } from "@windrow/core/errors";
import { runWindrow } from "@windrow/testdata/command";
import { scratchFolder } from "@windrow/testdata/scratch";
import { expect, onTestFinished, test } from "vitest";
import { simulate } from "../../src/simulate/simulate.js";

const SMALL = { grid: "3x2", sweeps: 2 };

function textIn(folder) {
  return readdirSync(folder)
    .sort()
    .map((name) => readFileSync(join(folder, name), "utf8"))
    .join("");
}

test("writes one file for each sweep", async () => {
  const out = scratchFolder();
  expect(await simulate({ out, ...SMALL })).toMatchObject({ sweeps: 2, readings: 12 });
  expect(readdirSync(out).sort()).toEqual([
    "sweep-20170508T222000.000Z.csv",
    "sweep-20170508T222020.000Z.csv",
  ]);
  expect(textIn(out)).toMatch(/^1494282000,0,0,\d+\.\d\n.*\n1494282020,2,1,\d+\.\d\n$/s);
});

test("sends the same lines to a socket and to standard output", async () => {
  const out = scratchFolder();
  await simulate({ out, ...SMALL });
  const server = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const received = once(server, "connection").then(([socket]) => text(socket));
  await simulate({ out: `tcp://127.0.0.1:${server.address().port}`, ...SMALL });
  expect(await received).toBe(textIn(out));
  const printed = await runWindrow(["simulate", "--out", "-", "--grid", "3x2", "--sweeps", "2"]);
  expect(printed).toMatchObject({ status: 0, stdout: textIn(out) });
});

test("runs live from the present until it is stopped", async () => {
  const out = scratchFolder();
  const stopper = new AbortController();
  const beganSeconds = Math.floor(Date.now() / 1000);
  const running = simulate({ out, grid: "1", every: "1h", live: true, signal: stopper.signal });
  await expect.poll(() => readdirSync(out).join(), { timeout: 60_000 }).toMatch(/^sweep/);
  stopper.abort();
  expect((await running).sweeps).toBe(1);
  expect(Number.parseInt(textIn(out), 10)).toBeGreaterThanOrEqual(beganSeconds);
});

test.each([
  [{ grid: "10by10" }, /--grid/],
  [{ grid: "0x5" }, /--grid/],
  [{ grid: "100000x100000" }, /over the limit/],
  [{ sweeps: 0 }, /--sweeps/],
  [{ every: "0s" }, /--every/],
  [{ late: 5 }, /--late/],
  [{ bad: 0.6, missing: 0.6 }, /more than 1/],
  [{ start: "yesterday" }, /--start/],
  [{ out: "s3://bucket" }, /--out/],
])("refuses %j", async (options, message) => {
  const refusal = simulate({ out: scratchFolder(), ...SMALL, ...options });
  await expect(refusal).rejects.toThrow(UsageError);
  await expect(refusal).rejects.toThrow(message);
});
