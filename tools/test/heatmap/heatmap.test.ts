import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { runWindrow } from "@windrow/testdata/command";
import { scratchFolder } from "@windrow/testdata/scratch";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { heatmap } from "../../src/heatmap/heatmap.js";
import { commitWindows, gridRows, makeLake, startOf } from "../test-lake.js";

async function draw(input, { name = "map.png", ...options } = {}) {
  const out = join(scratchFolder(), name);
  return heatmap({ inputs: input, out, ...options });
}

/** The values, to one decimal, that a bare map shows: rows from the top, null where it is clear. */
async function valuesOf(input, options = {}) {
  const { out, width } = await draw(input, {
    bare: true,
    colormap: "hot",
    min: 0,
    max: 10,
    ...options,
  });
  const bytes = await sharp(out).ensureAlpha().raw().toBuffer();
  const rows = [];
  for (let at = 0; at < bytes.length; at += 4) {
    const [red, green, blue, alpha] = bytes.subarray(at, at + 4);
    if (at % (4 * width) === 0) rows.push([]);
    const fraction = (0.381 * red + 0.381 * green + 0.254 * blue) / 255 - 0.016;
    rows.at(-1).push(alpha === 0 ? null : Math.abs(Math.round(10 * fraction)));
  }
  return rows;
}

async function svgOf(input, options = {}) {
  return readFileSync((await draw(input, { name: "map.svg", ...options })).out, "utf8");
}

const fileOf = (text, name = "part-00000") => join(scratchFolder({ [name]: text }), name);

const WINDOWS = [1, 2, 6].map((value) => [
  { x: 0, y: 0, variability: value },
  { x: 1, y: 0, variability: 0 },
  { x: 1, y: 1, variability: 10 - value },
]);

describe("standard input", () => {
  const drawFrom = (stdin) =>
    runWindrow(["heatmap", "-", "-o", "map.png", "--bare"], { cwd: scratchFolder(), stdin });

  test("is drawn", async () => {
    const { stdout } = await drawFrom("[0, 0]\t1\n[1, 0]\t2\n");
    expect(stdout).toBe("Drew 2 places in map.png (2x1 pixels).\n");
  });

  test("is named in an error", async () => {
    expect((await drawFrom('{"x":1}\n')).stderr).toMatch(/^error: standard input has no/);
  });
});

describe("what is drawn", () => {
  test.each([
    [{}, 3, 7],
    [{ using: "max" }, 6, 9],
    [{ using: "min" }, 1, 4],
    [{ from: startOf(1) }, 4, 6],
    [{ to: startOf(1) }, 1, 9],
    [{ at: startOf(1) }, 2, 8],
    [{ at: startOf(1.5) }, 2, 8],
    [{ at: startOf(3.5) }, 6, 4],
  ])("with %j: y is up, and no data is not 0", async (options, low, high) => {
    const expected = [
      [null, high],
      [low, 0],
    ];
    expect(await valuesOf(await makeLake(WINDOWS), options)).toEqual(expected);
    const parts = join(await makeLake(WINDOWS, { format: "json" }), "windows/*/*.json");
    expect(await valuesOf(parts, options)).toEqual(expected);
  });

  test("the shards of a window", async () => {
    const lake = await makeLake([[{ x: 0, y: 0, variability: 2 }]]);
    await commitWindows(lake, [[{ x: 1, y: 0, variability: 5 }]], { shard: 1 });
    expect(await valuesOf(lake, { at: startOf(0) })).toEqual([[2, 5]]);
  });

  test.each([
    ["combine", "[0, 0]\t2\n[1, 0]\t8.0\n"],
    ["Spark", '{"word":{"_1":0,"_2":0},"var":2}\n{"word":{"_1":1,"_2":0},"var":8}\n'],
  ])("the output of %s", async (_name, text) => {
    expect(await valuesOf(fileOf(text))).toEqual([[2, 8]]);
  });

  test("sensors with no position, against time and in the order of their names", async () => {
    const row = (sensor, variability) => ({ sensor, variability });
    const lake = await makeLake({
      0: [row("t10", 1), row("t9", 2)],
      1: [row("t9", 3)],
      3: [row("t10", 4)],
    });
    expect(await valuesOf(lake)).toEqual([
      [2, 3, null, null],
      [1, null, null, 4],
    ]);
    expect(await svgOf(lake)).toContain("window start (UTC)");
  });

  test("a lone station, against time", async () => {
    const svg = await svgOf(await makeLake([1, 2].map((value) => gridRows(1, 1, () => value))));
    expect(svg).toMatch(/Variability over time.*>station</s);
  });

  test("clusters, with a key", async () => {
    const file = fileOf('[0, 0]\t{"cluster": 0}\n[1, 0]\t{"cluster": 2}\n[2, 0]\t{"cluster": 0}\n');
    const bytes = await sharp((await draw(file, { bare: true })).out)
      .raw()
      .toBuffer();
    const [first, second, third] = [0, 4, 8].map((at) => bytes.readUInt32BE(at));
    expect([first === third, first === second]).toEqual([true, false]);
    expect(await svgOf(file)).toMatch(/>Clusters<.*>cluster 0<.*>cluster 2</s);
  });
});

describe("the picture", () => {
  test("has a title, the period, a unit and a key to gaps", async () => {
    const svg = await svgOf(await makeLake(WINDOWS), { unit: "m/s" });
    for (const text of [
      "Mean variability",
      "2017-05-08 22:20:00 to 22:21:20 UTC · 3 windows of 40s · 3 places",
      "variability (m/s)",
      "no data",
    ]) {
      expect(svg).toContain(`>${text}<`);
    }
  });

  test("keeps names, titles and units as text", async () => {
    const text = '</text><script>"&\u0001';
    const lake = await makeLake([[{ sensor: text, variability: 1 }]]);
    expect(await svgOf(lake, { title: text, unit: text })).not.toContain("<script");
    const { out, width } = await draw(lake, { title: text, unit: text });
    expect(await sharp(out).metadata()).toMatchObject({ format: "png", width });
  });

  test.each(["gif", "webp"])("as %s has a frame for each window", async (format) => {
    const { out, frames, width } = await draw(await makeLake(WINDOWS), { name: `a.${format}` });
    expect(frames).toBe(3);
    expect(await sharp(out).metadata()).toMatchObject({ format, pages: 3, width });
  });

  test("gives every frame the same colour scale", async () => {
    const lake = await makeLake([5, 10].map((top) => gridRows(3, 1, (x) => [0, 5, top][x])));
    const { out } = await draw(lake, { name: "a.webp", bare: true });
    const bytes = await sharp(out, { animated: true }).ensureAlpha().raw().toBuffer();
    const pixel = (frame, x) => bytes.readUInt32BE(4 * (3 * frame + x));
    expect(pixel(0, 1)).toBe(pixel(1, 1));
    expect(pixel(0, 2)).not.toBe(pixel(1, 2));
  });
});

describe("is refused", () => {
  test.each([
    [{ name: "map.bmp" }, /end it in \.png/],
    [{ colormap: "constructor" }, /choose one of inferno/],
    [{ using: "median" }, /choose mean, max or min/],
    [{ min: 5, max: 5 }, /--min must be less than --max/],
    [{ at: "noon" }, /--at is "noon"/],
    [{ at: startOf(0), to: startOf(1) }, /cannot go with/],
    [{ at: startOf(4) }, /No window holds 2017-05-08T22:21:20/],
    [{ from: startOf(3) }, /No window starts between/],
  ])("with %j", async (options, message) => {
    await expect(draw(await makeLake(WINDOWS), options)).rejects.toThrow(message);
  });

  test.each([
    ['"mast"\t100\n"roof"\t"calm"\n', {}, /part-00000, line 2/],
    ['3\t{"size": 120}\n', {}, /the folder that kmeans -o wrote/],
    ['{"x":1,"variability":2}\n', {}, /a row without a sensor, or an x and a y/],
    ["[0, 0]\t2\n", { from: startOf(0) }, /has no times/],
  ])("for %j", async (text, options, message) => {
    await expect(draw(fileOf(text), options)).rejects.toThrow(message);
  });

  test("for a lake with no windows, and leaves no file", async () => {
    const cwd = scratchFolder();
    const outcome = await runWindrow(["heatmap", await makeLake([]), "-o", "map.png"], { cwd });
    expect(outcome).toMatchObject({ status: 1, stderr: expect.stringContaining("no windows yet") });
    expect(readdirSync(cwd)).toEqual([]);
  });
});

test("the command makes the folder, and says what it drew", async () => {
  const cwd = scratchFolder();
  const args = ["heatmap", await makeLake(WINDOWS), "-o", "maps/a.png", "--bare", "--min", "-1"];
  const { stdout } = await runWindrow(args, { cwd });
  expect(stdout).toBe("Drew 3 places in maps/a.png (2x2 pixels).\n");
  expect(readdirSync(join(cwd, "maps"))).toEqual(["a.png"]);
});

const { WINDROW_SAMPLES } = process.env;

test.skipIf(!WINDROW_SAMPLES)(
  "a hurricane's track shows on the GFS grid, with north up",
  async () => {
    const lake = scratchFolder();
    const points = join(WINDROW_SAMPLES, "gfs-hurricane-grid/points.csv");
    const flags = "--once --window 12h --slide 3h --value u,v --time-format yyyyMMddHH".split(" ");
    await runWindrow(["stream", points, "--out", lake, ...flags]);
    const rows = await valuesOf(lake);
    const [west, north] = [253, 39];
    const stormy = rows.flatMap((row, down) =>
      row.flatMap((value, across) => (value >= 7 ? [[west + across, north - down]] : [])),
    );
    expect(stormy).toEqual([
      [273, 28],
      [274, 28],
      [274, 27],
      [274, 25],
      [274, 24],
    ]);
  },
);
