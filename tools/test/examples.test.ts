import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { outputOf, startWindrow } from "@windrow/testdata/command";
import { scratchFolder } from "@windrow/testdata/scratch";
import { describe, expect, it, onTestFinished, vi } from "vitest";

const SAMPLES = process.env.WINDROW_SAMPLES;
const example = (name) => join(__dirname, "../../examples", name);
const range = (length) => Array.from({ length }, (_, at) => at);

async function linesFrom(args, options) {
  return (await outputOf(args, options)).trimEnd().split("\n");
}

/** The address of a server that sends `text` and hangs up. */
async function serving(text) {
  const server = createServer((socket) => socket.on("error", () => {}).end(text));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return `tcp://127.0.0.1:${server.address().port}`;
}

it("the wind example streams, sums up and draws", async () => {
  const cwd = scratchFolder();
  await linesFrom(["simulate", "--out", "sensors", "--grid", "10x10", "--sweeps", "6"], { cwd });
  const lines = await linesFrom(["run", example("wind.ts"), "sensors", "out"], { cwd });
  expect(lines.slice(0, 2)).toEqual(["600 readings in 11 windows", "count 1100"]);
  expect(readFileSync(join(cwd, "out/heatmap.png")).toString("latin1", 1, 4)).toBe("PNG");
});

describe("the weather station example", () => {
  const run = (source) => linesFrom(["run", example("weather-station.ts"), source, "--once"]);

  it("gives the extremes of Dm from a socket", async () => {
    const feed = [
      "1700000000\t0R1,Dn=001D,Dm=090D,Dx=359D",
      "1700000001\t0R2,Ta=13.9C",
      "1700000006\t0R1,Dm=120D",
      "1700000007\t0R1,Dm=000#",
      "1700000012\t0R1,Dm=075D",
    ];
    expect(await run(await serving(`${feed.join("\r\n")}\r\n`))).toEqual([
      "--- 2023-11-14T22:13:15.000Z to 2023-11-14T22:13:25.000Z",
      "Dm from 90° to 90°",
      "--- 2023-11-14T22:13:20.000Z to 2023-11-14T22:13:30.000Z",
      "Dm from 90° to 120°",
      "--- 2023-11-14T22:13:25.000Z to 2023-11-14T22:13:35.000Z",
      "Dm from 75° to 120°",
      "--- 2023-11-14T22:13:30.000Z to 2023-11-14T22:13:40.000Z",
      "Dm from 75° to 75°",
    ]);
  });

  it.skipIf(!SAMPLES)("agrees with SQL on a real station's log", async () => {
    const log = join(SAMPLES, "hpwren-wxt/wx-data.txt");
    const query = String.raw`
      SELECT format('Dm from {}° to {}°', min(dm), max(dm))
      FROM (SELECT time // 5 AS pane, try_cast(regexp_extract(text, 'Dm=(\d+)D', 1) AS INT) AS dm
            FROM log), range(2) AS steps(step)
      WHERE dm IS NOT NULL GROUP BY pane - step ORDER BY pane - step`;
    const table = ["--table", `log=${log}`, "--delimiter", "\\t", "--columns", "time,text"];
    const expected = (await linesFrom(["sql", query, ...table])).slice(1);
    expect((await run(log)).filter((line) => line.startsWith("Dm"))).toEqual(expected);
  });
});

describe("the RSVP example", () => {
  const rsvps = '{"venue":{"venue_name":"Café"}}\n{"guests":1}\n{"venue":{"venue_name":"Hall"}}\n';

  it.each([
    ["a folder", async () => scratchFolder({ "a.json": rsvps })],
    ["a socket with an HTTP header", () => serving(`HTTP/1.1 200 OK\r\nServer: x\r\n\r\n${rsvps}`)],
  ])("saves venues and counts from %s", async (_name, makeSource) => {
    const out = scratchFolder();
    const lines = await linesFrom(["run", example("rsvps.ts"), await makeSource(), out, "--once"]);
    expect([lines[1], lines[3]]).toEqual(["3 RSVPs in this batch", "3 RSVPs in the last 30 s"]);
    const parts = readdirSync(out).filter((name) => name.startsWith("part-"));
    expect(parts.map((name) => readFileSync(join(out, name), "utf8"))).toEqual(["Café\nHall\n"]);
  });
});

it("the hashtag example ranks tags and counts errors across live batches", async () => {
  const { child, output, exited } = startWindrow(["run", example("hashtags.ts"), "-"]);
  child.stdin.write("#Wind and #rain\nERROR one\n");
  await vi.waitFor(() => expect(output.stdout).toContain("1 error lines so far"), 60_000);
  child.stdin.end(`#wind error\n${range(12).map((n) => `#x${n}`)}\n`);
  const { status, stdout } = await exited;
  const [tags, errors] = stdout.split(/^--- .*\n/m).slice(-2);
  expect(status).toBe(0);
  expect(tags).toMatch(/^#wind 2\n#rain 1\n(#x\d+ 1\n){8}$/);
  expect(errors).toBe("2 error lines so far\n");
});

describe("the three page count examples", () => {
  async function agreedLines(folder, threshold) {
    const [byOperators, bySql, byJob] = await Promise.all([
      linesFrom(["run", example("pagecounts/operators.ts"), folder, threshold]),
      linesFrom(["run", example("pagecounts/sql.ts"), folder, threshold]),
      linesFrom(["batch", example("pagecounts/job.ts"), folder, "--threshold", threshold]),
    ]);
    const asLine = (pair) =>
      pair
        .split("\t")
        .flatMap((json) => JSON.parse(json))
        .join(" ");
    expect(bySql).toEqual(byOperators);
    expect(byJob.map(asLine).sort()).toEqual(byOperators.toSorted());
    return byOperators;
  }

  it("agree", async () => {
    const folder = scratchFolder({
      "first.gz": gzipSync('20200101-000000 en "Wind" 7 1\n20200101-000000 de Wind 90 1\n'),
      second: '20200102-000000 en "Wind" 4 1\n20200102-010000 en Rain,_hail 10 1\n',
    });
    const expected = ["day 20200101 7", "day 20200102 14", 'page "Wind" 11'];
    expect(await agreedLines(folder, "10")).toEqual(expected);
  });

  it.skipIf(!SAMPLES)("agree on Wikimedia's files", async () => {
    const lines = await agreedLines(join(SAMPLES, "pagecounts"), "20");
    expect(lines[0]).toBe("day 20160801 5258");
    expect(lines.length).toBeGreaterThan(5);
  });
});
