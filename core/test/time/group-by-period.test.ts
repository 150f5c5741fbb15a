import fc from "fast-check";
import { expect, test } from "vitest";
import { groupByPeriod } from "../../src/time/group-by-period.js";

const PERIOD_MS = 10;

// Periods this far apart are too many for a counting sort.
const time = fc
  .tuple(fc.constantFrom(0, 1024, -1024, 2 ** 40), fc.integer({ min: -15, max: 15 }))
  .map(([period, ms]) => period * PERIOD_MS + ms);
const runs = fc
  .array(fc.tuple(time, fc.integer({ min: 1, max: 4 })))
  .map((runs) => runs.flatMap(([ms, count]) => Array(count).fill(ms)));

function naiveGroups(times) {
  const startOf = (ms) => Math.floor(ms / PERIOD_MS) * PERIOD_MS;
  const starts = [...new Set(times.map(startOf))].sort((a, b) => a - b);
  const rowsOf = (startMs) => [...times.keys()].filter((row) => startOf(times[row]) === startMs);
  const periods = {
    startMs: Float64Array.from(starts),
    endRow: Int32Array.from(
      starts,
      (startMs) => times.filter((ms) => startOf(ms) <= startMs).length,
    ),
    latestMs: Float64Array.from(starts, (startMs) =>
      Math.max(...rowsOf(startMs).map((row) => times[row])),
    ),
  };
  return { periods, order: starts.flatMap(rowsOf) };
}

test("rows are grouped by period, and keep their order within each", () => {
  const check = fc.property(runs, (times) => {
    const { periods, order = times.keys() } = groupByPeriod(Float64Array.from(times), PERIOD_MS);
    expect({ periods, order: [...order] }).toEqual(naiveGroups(times));
  });
  fc.assert(check, { numRuns: 300 });
});
