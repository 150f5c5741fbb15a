import { readFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "@windrow/testdata/scratch";
import { expect, test } from "vitest";
import { kmeans } from "../../src/index.js";
import { jsonLines } from "../printed.js";

test("finds well-parted clusters of vectors from any seed", async () => {
  const lines = Array.from({ length: 90 }, (_, i) => `v#${i}#${100 * (i % 3) + (i % 2)}, ${i % 3}`);
  const folder = scratchFolder({ vectors: `# made up\n${lines.join("\n")}\n` });
  for (const seed of [1, 2, 3]) {
    const { clusters, hasConverged } = await kmeans(folder, { k: 3, seed });
    expect(hasConverged).toBe(true);
    expect(clusters.map(({ size, centre }) => [size, ...centre])).toEqual([
      [30, 0.5, 0],
      [30, 100.5, 1],
      [30, 200.5, 2],
    ]);
    expect(clusters[1].members.map((name) => name.slice(2) % 3)).toEqual([1, 1, 1, 1, 1]);
  }
});

test("parts places of equal mean by the hour in which they are windy", async () => {
  const rows = [0, 1, 2, 3].flatMap((x) =>
    Array.from({ length: 48 }, (_, hour) => ({
      window_start: new Date((hour - 24) * 3_600_000),
      x,
      y: 0,
      variability: hour % 24 === 6 * (x % 2) ? 10 : 1,
    })),
  );
  const output = join(scratchFolder(), "clusters");
  const { clusters } = await kmeans(scratchFolder({ rows: jsonLines(rows) }), { k: 2, output });
  const odd = clusters.findIndex(({ centre }) => centre[6] === 10);
  expect(clusters[odd].members.sort()).toEqual([
    [1, 0],
    [3, 0],
  ]);
  expect(clusters[1 - odd].centre).toEqual([10, ...Array(23).fill(1)]);
  expect(readFileSync(join(output, "part-00000"), "utf8")).toBe(
    [0, 1, 2, 3].map((x) => `[${x}, 0]\t{"cluster": ${x % 2 ? odd : 1 - odd}}\n`).join(""),
  );
});

test("fills a sensor's missing hours, keeps its position, and makes no empty cluster", async () => {
  const row = { sensor: "a", x: 3, y: 4 };
  const rows = [2, 6].map((variability, hour) => ({
    ...row,
    time: new Date(hour * 3_600_000),
    variability,
  }));
  const output = join(scratchFolder(), "clusters");
  const { clusters } = await kmeans(scratchFolder({ rows: jsonLines(rows) }), { k: 5, output });
  expect(clusters).toEqual([{ size: 1, centre: [2, 6, ...Array(22).fill(4)], members: ["a"] }]);
  expect(readFileSync(join(output, "part-00000"), "utf8")).toBe(
    '"a"\t{"cluster": 0, "x": 3, "y": 4}\n',
  );
});

test.each([
  ["a#1,2\nb#1\n", /line 2 of .*it has 1 number, but the first line has 2/],
  ["a#1,2\nb#,1\n", /line 2 of .*"" is not a number/],
  ["a#1;2\nb#1,5;2\n", /line 2 of .*"1,5" is not a number/],
  ["a#1,2\n3,4\n", /line 2 of .*not written name#/],
  ["Wind profiles\n\na#1,2\n", /line 1 of .*"Wind profiles": .*put # before a title/],
  ["name#v1,v2\na#1,2\n", /line 1 of .*"v1" is not a number/],
  ["", /nothing to cluster/],
])("refuses %j", async (vectors, message) => {
  await expect(kmeans(scratchFolder({ vectors }))).rejects.toThrow(message);
});

test.each(["a#1.5;2\r\n", "a#1.5\t2", '"a#1.5","2"', "a#1.5,2,\n,,\n"])(
  "reads a vector that a spreadsheet saved as %j",
  async (vectors) => {
    const { clusters } = await kmeans(scratchFolder({ vectors }), { k: 1 });
    expect(clusters).toEqual([{ size: 1, centre: [1.5, 2], members: ["a"] }]);
  },
);

test("does not take a record for a vector because its sensor's name has a #", async () => {
  const rows = "time,sensor,variability\n2017-05-08T00:00:00Z,Buoy #4,3\n";
  const { clusters } = await kmeans(scratchFolder({ "rows.csv": rows }), { k: 1 });
  expect(clusters).toEqual([{ size: 1, centre: Array(24).fill(3), members: ["Buoy #4"] }]);
});
