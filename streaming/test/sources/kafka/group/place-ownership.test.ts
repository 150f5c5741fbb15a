import { openStore } from "@windrow/sinks/stores";
import { scratchFolder } from "@windrow/testdata/scratch";
import { expect, test } from "vitest";
import { GROUP_FOLDER } from "../../../../src/sources/kafka/group/group-metadata.js";
import { PlaceOwnership } from "../../../../src/sources/kafka/group/place-ownership.js";

async function newLake() {
  const lake = await openStore(scratchFolder());
  return { lake, member: () => new PlaceOwnership(lake, "wind") };
}

test.each([
  [{ x: [1, 0.1], y: [1, -0] }, { x: [1, 0.1], y: [2, 0] }, "Place (0.1, 0)"],
  [{ sensors: ["a", "b"] }, { sensors: ["c", "b"] }, 'Sensor "b"'],
])("a place in two shards is refused, in one process or two (%#)", async (first, second, place) => {
  const { member } = await newLake();
  const owner = member();
  await owner.claim(2, first);

  const refusal = `${place} is in partitions 0 and 2 of topic "wind"`;
  await expect(member().claim(0, second)).rejects.toThrow(refusal);
  await expect(owner.claim(0, second)).rejects.toThrow(refusal);
});

test("of members that claim one place at the same time, at most one succeeds", async () => {
  const { member } = await newLake();
  const claims = [0, 1, 2, 3].map((shard) => member().claim(shard, { x: [5], y: [5] }));
  const outcomes = await Promise.allSettled(claims);
  expect(outcomes.filter(({ status }) => status === "rejected").length).toBeGreaterThanOrEqual(3);
});

test("a shard's next owner claims its places again without writing them again", async () => {
  const { lake, member } = await newLake();
  const places = { x: Float64Array.of(1, 2), y: Float64Array.of(1, 2) };
  await member().claim(0, places);
  await member().claim(0, places);
  expect(await lake.list(GROUP_FOLDER)).toHaveLength(1);
});
