import { expect, test } from "vitest";
import { boundStaleRanges, withoutCorrected } from "../../src/lake/stale-windows.js";

const stale = { fromMs: 0, toMs: 100, commit: 7 };

test.each([
  ["that saw the late readings clears its range", { shard: 0, commit: 7 }, [0, 20, 60, 100]],
  ["from before them clears nothing", { shard: 0, commit: 6 }, [0, 100]],
  ["of another shard clears nothing", { shard: 1, commit: 9 }, [0, 100]],
])("a correction %s", (_name, correction, bounds) => {
  const left = withoutCorrected([stale], 0, [{ fromMs: 20, toMs: 60, ...correction }]);
  expect(left.flatMap(({ fromMs, toMs }) => [fromMs, toMs])).toEqual(bounds);
});

test("too many ranges are joined, oldest first, and none is lost", () => {
  const ranges = Array.from({ length: 300 }, (_, n) => ({
    fromMs: 2 * n,
    toMs: 2 * n + 1,
    commit: n,
  }));
  expect(boundStaleRanges(ranges)).toEqual([
    { fromMs: 0, toMs: 89, commit: 44 },
    ...ranges.slice(45),
  ]);
});
