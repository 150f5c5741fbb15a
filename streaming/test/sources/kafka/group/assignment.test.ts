import fc from "fast-check";
import { expect, test } from "vitest";
import { assignPartitions } from "../../../../src/sources/kafka/group/partition-assignment.js";

function decisions(partitionCount, subscriptions) {
  const defaults = { job: "wind", partitions: [], finished: null };
  const candidates = subscriptions.map((given, id) => ({
    ...defaults,
    ...given,
    memberId: `${id}`,
  }));
  return [...assignPartitions(partitionCount, candidates).values()];
}

function assign(partitionCount, held) {
  const subscriptions = held.map((partitions) => ({ partitions }));
  return decisions(partitionCount, subscriptions).map(({ partitions }) => partitions);
}

// biome-ignore format: a table
test.each([
  ["a first member takes all", 3, [[]], [[0, 1, 2]]],
  ["a new member takes only its share", 4, [[], [0, 1], [2, 3]], [[3], [0, 1], [2]]],
  ["the others split what a member left", 4, [[0], [3]], [[0, 1], [2, 3]]],
  ["a spare member stands by", 1, [[], [0]], [[], [0]]],
])("%s", (_name, partitionCount, held, expected) => {
  expect(assign(partitionCount, held)).toEqual(expected);
});

test("each partition has one owner and shares are even, whatever members claim", () => {
  const claims = fc.array(fc.uniqueArray(fc.nat(14)), { minLength: 1, maxLength: 6 });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 12 }), claims, (partitionCount, held) => {
      const shares = assign(partitionCount, held);
      const sizes = shares.map((share) => share.length);
      expect(shares.flat().sort((a, b) => a - b)).toEqual([...Array(partitionCount).keys()]);
      expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
      expect(assign(partitionCount, shares)).toEqual(shares);
    }),
  );
});

test("a newcomer with another job is turned away, even if it leads", () => {
  const subscriptions = [{ job: "rain" }, { partitions: [0, 1] }];
  expect(decisions(2, subscriptions)).toMatchObject([null, { partitions: [0, 1] }]);
});

test.each([
  ["one is still reading", [], false],
  ["both have finished", [1], true],
  ["the other never ends", null, true],
])("--once members may leave unless one must stand by: %s", (_name, finished, isFinished) => {
  const subscriptions = [
    { partitions: [0], finished: [0] },
    { partitions: [1], finished },
  ];
  expect(decisions(2, subscriptions)).toMatchObject([{ isFinished }, { isFinished }]);
});
