import { expect, test } from "vitest";
import { Simulator } from "../../src/simulate/simulator.js";

const USUAL = {
  grid: { width: 30, height: 20 },
  seed: 1,
  startMs: 1_494_282_000_000,
  everyMs: 20_000,
  sweeps: 6,
  missing: 0,
  bad: 0,
  late: 0,
  lateByMs: 40_000,
};

function run(settings = {}) {
  const simulator = new Simulator({ ...USUAL, ...settings });
  const sweeps = Array.from(simulator.sweeps(), ({ blocks }) =>
    Buffer.concat([...blocks])
      .toString()
      .split("\n")
      .slice(0, -1),
  );
  return { sweeps, lines: sweeps.flat(), counts: simulator.counts };
}

test("reports every cell once a sweep, across blocks", () => {
  const { lines } = run({ grid: { width: 1200, height: 50 }, sweeps: 1, startMs: 1500 });
  const isRight = (line, cell) =>
    line.replace(/\d\d?\.\d$/, "") === `1.5,${Math.floor(cell / 50)},${cell % 50},`;
  expect(lines).toHaveLength(60_000);
  expect(lines.filter((line, cell) => !isRight(line, cell))).toEqual([]);
});

test("gives the same wind for the same seed only", () => {
  expect(run().lines).toEqual(run().lines);
  expect(run({ seed: 2 }).lines).not.toEqual(run().lines);
});

test.each([1, 2, 3])("has calm and gusty places, and neighbours that agree (seed %i)", (seed) => {
  const { sweeps } = run({ seed, grid: { width: 100, height: 100 } });
  const ranges = sweeps[0].map((_, cell) => {
    const speeds = sweeps.map((lines) => Number(lines[cell].split(",")[3]));
    return Math.max(...speeds) - Math.min(...speeds);
  });
  const meanStep = (apart) =>
    ranges.reduce((sum, range, cell) => sum + Math.abs(range - ranges.at(cell - apart)), 0) /
    ranges.length;
  expect(Math.min(...ranges)).toBeLessThan(2);
  expect(Math.max(...ranges)).toBeGreaterThan(12);
  expect(meanStep(1)).toBeLessThan(meanStep(20) / 3);
});

test("counts the missing and bad lines that it makes", () => {
  const { lines, counts } = run({ missing: 0.1, bad: 0.2 });
  expect(lines.filter((line) => line.endsWith(","))).toHaveLength(counts.missing);
  expect(lines.filter((line) => line.includes("~"))).toHaveLength(counts.bad);
  expect(counts.readings + counts.missing + counts.bad).toBe(3600);
  expect(counts.missing / 3600).toBeCloseTo(0.1, 1);
  expect(counts.bad / 3600).toBeCloseTo(0.2, 1);
});

test("delays late readings and loses none", () => {
  const { sweeps, lines, counts } = run({ late: 0.1 });
  const timesIn = (sweep) => [...new Set(sweep.map((line) => line.slice(7, 10)))];
  expect(sweeps.map(timesIn).slice(1, 4)).toEqual([["020"], ["040", "000"], ["060", "020"]]);
  expect(lines.toSorted()).toEqual(run().lines.sort());
  expect(counts.late / 3000).toBeCloseTo(0.1, 1);
});
