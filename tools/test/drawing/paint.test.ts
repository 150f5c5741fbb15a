import { expect, test } from "vitest";
import { wholeView } from "../../src/drawing/field.js";
import { paint } from "../../src/drawing/paint.js";
import { labelledBands } from "../../src/layout/bands.js";

/** Value `n` has `n` for its red. */
const scale = {
  palette: Array.from({ length: 10 }, (_, red) => `rgb(${red}, 0, 0)`),
  range: [0, 10],
};

function gridOf(width, values) {
  const bands = (count) => labelledBands(Array(count).fill(""));
  const [columns, rows] = [bands(width), bands(values.length / width)];
  return { kind: "grid", columns, rows, values: Float64Array.from(values) };
}

function picture(field, width, height, { view = wholeView(field), ...changes } = {}) {
  const bytes = paint(field, { ...scale, ...changes }, view, { width, height });
  const sign = (pixel) => (bytes[4 * pixel + 3] === 0 ? "." : bytes[4 * pixel]);
  const lineAt = (top) => Array.from({ length: width }, (_, x) => sign(top * width + x)).join("");
  return Array.from({ length: height }, (_, top) => lineAt(top));
}

test("cells are crisp blocks, with y up and gaps left clear", () => {
  const grid = gridOf(2, [0, 1, Number.NaN, 3]);
  expect(picture(grid, 4, 4)).toEqual(["..33", "..33", "0011", "0011"]);
});

test("a pixel over several cells has the mean of those with data", () => {
  expect(picture(gridOf(4, [2, 4, Number.NaN, 8]), 2, 1)).toEqual(["38"]);
});

test("categories are never averaged", () => {
  const [line] = picture(gridOf(4, [1, 9, 1, 9]), 2, 1, { isCategorical: true });
  expect(line).toMatch(/^[19]{2}$/);
});

test("values beyond the range take its ends", () => {
  expect(picture(gridOf(3, [-5, 1e300, Infinity]), 3, 1)).toEqual(["099"]);
});

test("a view shows only its part", () => {
  const view = { x: [0.5, 2.5], y: [-0.5, 0.5] };
  expect(picture(gridOf(4, [1, 2, 3, 4]), 4, 1, { view })).toEqual(["2233"]);
});

test("of dots in one spot the highest shows", () => {
  const [x, y, values] = [
    [1, 1],
    [3, 3],
    [7, 2],
  ].map((list) => Float64Array.from(list));
  const lines = picture({ kind: "dots", x, y, values, view: { x: [0, 4], y: [0, 4] } }, 40, 40);
  expect([lines[10][10], lines[30][10], lines[10][30]]).toEqual(["7", ".", "."]);
});
