import { DENSE_PLACES } from "@windrow/core/panes";
import { parseWindowing } from "@windrow/core/time";
import { naiveWindows } from "@windrow/testdata/oracle";
import { scratchFolder } from "@windrow/testdata/scratch";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { openWorkerContext } from "../../../src/grid/worker-context.js";
import { at, BASE_MS, play, readTable, readWindows } from "../scripted-stream.js";

const DEFAULTS = parseWindowing();

const values = fc.oneof(
  fc.integer({ min: -999, max: 999 }).map((tenths) => tenths / 10),
  fc.integer({ min: -1e14, max: 1e14 }).map((digits) => Number(`${digits}e-9`)),
  fc.double({ min: -1e30, max: 1e30, noNaN: true }).map((value) => value + 0),
);
const coordinates = fc.constantFrom(0, 1, -1, 1.5, 1000, -73.98513, 1e21);
const readings = fc.record({
  time: fc.integer({ min: -60_000, max: 180_000 }),
  x: coordinates,
  y: coordinates,
  value: values,
});
const windowings = fc.constantFrom(["2m", "20s"], ["80s", "35s"], ["30s", "30s"], ["10s", "45s"]);

/** With `densePlaces` of 0, panes are always tiles. */
async function contextFor(workers, budgetBytes, densePlaces = DENSE_PLACES) {
  const workerContext = { ...(await openWorkerContext(workers, budgetBytes)), densePlaces };
  onTestFinished(() => workerContext.pool.close());
  return workerContext;
}

test.each([
  [1, undefined, DENSE_PLACES],
  [1, undefined, 0],
  [1, 1, DENSE_PLACES],
  [1, 1, 0],
  [2, 1, 3],
  [3, 20_000, 3],
])(
  "%d workers, a budget of %s bytes and tiles from %d places match the oracle in any order",
  async (workers, budget, densePlaces) => {
    const workerContext = await contextFor(workers, budget, densePlaces);
    const cases = fc.record({
      chunks: fc.array(fc.array(readings, { minLength: 1 }), { minLength: 1, maxLength: 6 }),
      windowing: windowings,
      baseMs: fc.constantFrom(0, BASE_MS, Date.UTC(2020, 0, 1)),
      format: fc.constantFrom("parquet", "json"),
      isNamed: fc.boolean(),
    });
    const check = fc.asyncProperty(
      cases,
      async ({ chunks, windowing, baseMs, format, isNamed }) => {
        const lake = scratchFolder();
        const [window, slide] = windowing;
        const place = ({ x }) => (isNamed ? { sensor: `mast ${Math.sign(x)}` } : {});
        const scan = chunks.map((chunk) =>
          chunk.map((reading) => ({ ...reading, ...place(reading), time: baseMs + reading.time })),
        );
        const sensor = isNamed ? "name" : undefined;
        const result = await play(lake, [scan], { workerContext, window, slide, format, sensor });
        const expected = naiveWindows(scan.flat(), parseWindowing(window, slide));
        const windows = new Set(expected.map((row) => row.window_start)).size;
        expect(await readWindows(lake)).toEqual(expected);
        expect(result).toMatchObject({ late: 0, windows, rows: expected.length });
        expect(await readTable(lake, "readings")).toHaveLength(scan.flat().length);
        expect(workerContext.arena.usedBytes).toBe(0);
      },
    );
    await fc.assert(check, { numRuns: 25 });
  },
);

const sweep = (index, placeOf) =>
  Array.from({ length: 300 }, (_, n) =>
    at(index * 20, ((n * 7 + index * 13) % 97) / 10, placeOf(n)),
  );
const sweeps = (count, placeOf = (_index, n) => n) =>
  Array.from({ length: count }, (_, index) => sweep(index, (n) => placeOf(index, n)));
const bySensor = (chunks) => {
  const sorted = chunks.flat().sort((a, b) => a.x - b.x);
  return chunks.map((_, index) => sorted.slice(index * 300, (index + 1) * 300));
};

test.each([
  ["in order", sweeps(40)],
  ["newest first", sweeps(40).reverse()],
  ["sorted by sensor", bySensor(sweeps(40))],
  ["of places that come and go", sweeps(40, (index, n) => index * 300 + n)],
])("a backlog %s is exact in bounded memory", async (_order, chunks) => {
  const lake = scratchFolder();
  const workerContext = await contextFor(1, 1, 0);
  let mostBytes = 0;
  const take = workerContext.arena.take.bind(workerContext.arena);
  workerContext.arena.take = (kind) => {
    mostBytes = Math.max(mostBytes, workerContext.arena.usedBytes);
    return take(kind);
  };
  await play(lake, [chunks], { workerContext });
  expect(await readWindows(lake)).toEqual(naiveWindows(chunks.flat(), DEFAULTS));
  const paneBytes = 4 * 1024;
  expect(mostBytes).toBeGreaterThan(0);
  expect(mostBytes).toBeLessThan(20 * paneBytes);
});

test("a window with more places than a row group has them all", async () => {
  const lake = scratchFolder();
  const first = Array.from({ length: 140_000 }, (_, n) =>
    at(0, n % 50, n % 300, Math.floor(n / 300)),
  );
  const second = first.filter((_, n) => n % 3 === 0).map(({ x, y }) => at(20, 0.1, x, y));
  const windowing = parseWindowing("40s", "20s");
  await play(lake, [[first, second]], { window: "40s", workerContext: await contextFor(2) });
  const rows = await readWindows(lake);
  expect(JSON.stringify(rows.map(inOrder))).toBe(
    JSON.stringify(naiveWindows([...first, ...second], windowing).map(inOrder)),
  );
});

test.each([
  ["tenths", (n) => (n % 97) / 10],
  ["whole numbers far from zero", (n) => 1e12 + (n % 50)],
  ["negative hundredths", (n) => (-101_325 - (n % 31)) / 100],
  ["steps too far apart for one dictionary", (n) => ((n % 7) * 4001) / 1000],
  ["steps that just fit 16 bits", (n) => [0, -32_768, 32_767][n % 3]],
  ["steps that just do not", (n) => [0, -32_768, 32_768][n % 3]],
  ["one finer value at the end", (n) => (n === 2999 ? 0.125 : n % 5)],
  ["one value of many digits at the end", (n) => (n === 2999 ? Math.PI : n % 5)],
  ["whole numbers and then tenths", (n) => (n < 1500 ? n % 9 : (n % 91) / 10)],
  [
    "tenths and then numbers too large for them",
    (n) => (n < 2200 ? (n % 91) / 10 : 4000 + (n % 9)),
  ],
  ["zeros of both signs", (n) => (n % 7 < 3 ? -0 : 0)],
])("sweeps of %s are exact", async (_kind, valueAt) => {
  const readings = Array.from({ length: 3000 }, (_, n) =>
    at(20 * Math.floor(n / 1000), valueAt(n), n % 1000),
  );
  const chunks = [0, 1000, 1300, 2000].map((start, index, starts) =>
    readings.slice(start, starts[index + 1]),
  );
  const twice = readings.slice(1100, 1500).filter((_, n) => n % 3 > 0);
  const expected = naiveWindows(
    [...readings, ...twice].map((reading) => ({ ...reading, value: reading.value + 0 })),
    DEFAULTS,
  );
  for (const [format, densePlaces] of [
    ["parquet", 0],
    ["json", 0],
    ["parquet", DENSE_PLACES],
  ]) {
    const lake = scratchFolder();
    await play(lake, [[...chunks, twice]], {
      format,
      workerContext: await contextFor(1, undefined, densePlaces),
    });
    expect((await readWindows(lake)).map(inOrder)).toEqual(expected.map(inOrder));
  }
});

test("sweeps with gaps and swaps, all in one chunk, are exact", async () => {
  const lake = scratchFolder();
  const chunk = Array.from({ length: 4000 }, (_, n) =>
    at(20 * Math.floor(n / 1000), (n % 89) / 10, n % 1000),
  ).filter((_, n) => n < 1000 || n % 701 > 0);
  [chunk[2300], chunk[2301]] = [chunk[2301], chunk[2300]];
  await play(lake, [[chunk]], { workerContext: await contextFor(1, undefined, 0) });
  expect((await readWindows(lake)).map(inOrder)).toEqual(
    naiveWindows(chunk, DEFAULTS).map(inOrder),
  );
});

test("a place with more readings than 16 bits can count has them all", async () => {
  const lake = scratchFolder();
  const chunk = Array.from({ length: 66_000 }, (_, n) => at(0, n % 10));
  await play(lake, [[chunk]], { window: "20s", workerContext: await contextFor(1, undefined, 0) });
  expect(await readWindows(lake)).toMatchObject([{ min: 0, max: 9, count: 66_000 }]);
});

test("a large grid whose places report in no order is exact", async () => {
  const lake = scratchFolder();
  const places = Array.from({ length: 200 * 200 }, (_, n) => (n * 7919) % (200 * 200));
  const chunks = [0, 20, 40, 60, 80, 100, 120].map((seconds) =>
    places
      .filter((n) => (n + seconds) % 19 > 0)
      .map((n) =>
        at(seconds + (n % 20), (n % 97) / 10, (n % 200) / 4 - 7, Math.floor(n / 200) / 10),
      ),
  );
  await play(lake, [chunks], { window: "40s" });
  expect(JSON.stringify((await readWindows(lake)).map(inOrder))).toBe(
    JSON.stringify(naiveWindows(chunks.flat(), parseWindowing("40s")).map(inOrder)),
  );
});

const inOrder = (row) => [
  row.window_start,
  row.x,
  row.y,
  row.min,
  row.max,
  row.variability,
  row.count,
];

test("a window of 1600 ms that slides by 700 ms works on both sides of 1970", async () => {
  const lake = scratchFolder();
  const chunk = [-1, 0, 699, 700, 1600].map((time, value) => ({ time, x: 1, y: 1, value }));
  await play(lake, [[chunk]], { window: "1600ms", slide: "700ms" });
  const rows = await readWindows(lake);
  expect(rows.map((row) => [row.window_start, row.count])).toEqual([
    [-1400, 2],
    [-700, 4],
    [0, 3],
    [700, 2],
    [1400, 1],
  ]);
});
