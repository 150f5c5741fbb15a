import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runWindrow } from "@windrow/testdata/command";
import { scratchFolder } from "@windrow/testdata/scratch";
import sharp from "sharp";
import { expect, test } from "vitest";

test("the demo prints its statistics and draws a map, the same a second time", async () => {
  const cwd = scratchFolder();
  const first = await runWindrow(["demo"], { cwd });
  expect(first.stdout).toMatch(/^"count"\t2100000\n"max"\t[\d.]+\n/m);
  expect(first.stdout).toContain("The heat map is windrow-demo/heatmap.png");
  expect((await sharp(join(cwd, "windrow-demo/heatmap.png")).metadata()).format).toBe("png");
  expect(await runWindrow(["demo"], { cwd })).toEqual(first);

  const { stdout } = await runWindrow(["status", "windrow-demo/lake"], { cwd });
  expect(stdout).toMatch(/^window +2m, sliding by 20s$/m);
  expect(stdout).toMatch(
    /^watermark +2017-05-08T22:29:20.000Z \(lateness 20s\), held back by .*sensors$/m,
  );
  expect(stdout).toMatch(/^readings +1,800,000$/m);
});

test("the demo leaves alone a lake that it did not make", async () => {
  const out = scratchFolder({ "lake/mine.txt": "keep" });
  expect(await runWindrow(["demo", "--out", out])).toMatchObject({ status: 1 });
  expect(readFileSync(join(out, "lake/mine.txt"), "utf8")).toBe("keep");
});
