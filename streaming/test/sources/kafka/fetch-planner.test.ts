import fc from "fast-check";
import { expect, test } from "vitest";
import { FetchPlanner } from "../../../src/sources/kafka/fetch-planner.js";

const MESSAGE_BYTES = 100;
const batch = (baseOffset, nextOffset) => ({
  baseOffset,
  nextOffset,
  bytes: { length: (nextOffset - baseOffset) * MESSAGE_BYTES },
});

/** As a broker does: whole batches within the limit, and always one for the first partition. */
function serve({ fetchOffset, maxBytes }, batchLength, isFirst) {
  const count = Math.max(Math.floor(maxBytes / (batchLength * MESSAGE_BYTES)), isFirst ? 1 : 0);
  const starts = Array.from({ length: count }, (_, index) => fetchOffset + index * batchLength);
  return starts.map((start) => batch(start, start + batchLength));
}

test("partitions of any length and batch size are read to their ends, together", () => {
  const partition = fc.record({
    batchLength: fc.integer({ min: 200, max: 10_000 }),
    batchCount: fc.integer({ min: 0, max: 1000 }),
  });
  fc.assert(
    fc.property(fc.array(partition, { maxLength: 20 }), (partitions) => {
      const ends = partitions.map(({ batchLength, batchCount }) => batchLength * batchCount);
      const offsets = ends.map(() => 0);
      const spans = ends.map((toOffset, partition) => ({ partition, fromOffset: 0, toOffset }));
      const backlog = new FetchPlanner(spans);
      let widestStride = 0;
      for (let round = backlog.nextRound(); round.length > 0; round = backlog.nextRound()) {
        expect(round.reduce((sum, { maxBytes }) => sum + maxBytes, 0)).toBeLessThan(11e6);
        for (const [index, fetch] of round.entries()) {
          const { partition, fetchOffset } = fetch;
          const batches = serve(fetch, partitions[partition].batchLength, index === 0);
          offsets[partition] = backlog.advance(partition, batches).nextOffset;
          widestStride = Math.max(
            widestStride,
            (offsets[partition] - fetchOffset) / ends[partition],
          );
        }
        const fractions = ends.flatMap((end, p) => (end > 0 ? offsets[p] / end : []));
        const spread = Math.max(...fractions) - Math.min(...fractions);
        expect(spread).toBeLessThanOrEqual(2.01 * widestStride);
      }
      expect(offsets).toEqual(ends);
    }),
    { numRuns: 25 },
  );
});

test("a batch past the end is left for the next scan, and a gap before it is crossed", () => {
  const backlog = new FetchPlanner([{ partition: 0, fromOffset: 0, toOffset: 10 }]);
  backlog.nextRound();
  const fetched = [batch(2, 4), batch(12, 14)];
  expect(backlog.advance(0, fetched)).toEqual({ batches: [fetched[0]], nextOffset: 10 });
  expect(backlog.nextRound()).toEqual([]);
});

test("offsets that give nothing are given up, and not passed", () => {
  const span = { partition: 0, fromOffset: 7, toOffset: 10 };
  const backlog = new FetchPlanner([span]);
  while (backlog.nextRound().length > 0) expect(backlog.advance(0, []).nextOffset).toBe(7);
  expect(backlog.emptySpans).toEqual([span]);
});
