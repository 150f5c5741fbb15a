import fc from "fast-check";
import { expect, test } from "vitest";
import { bandAt } from "../../src/drawing/field.js";
import { arrange, arrangeAsGrid } from "../../src/layout/arrange.js";

const upTo = (count) => [...Array(count).keys()];
const cross = (xs, ys) => xs.flatMap((x) => ys.map((y) => [x, y]));

/** Each place's value is its index. */
function draw(points, { how = arrange, names = undefined } = {}) {
  const [x, y] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const { fill, notes } = how({ size: points.length, x, y, names });
  return { field: fill(Float64Array.from(points.keys())), notes };
}

const shapeOf = ({ kind, columns, rows }) =>
  kind === "dots" ? "dots" : `${columns.positions.length}x${rows.positions.length}`;

const scattered = upTo(20).map((at) => [-2.1 + Math.sin(at) / 9, 57.1 + Math.cos(3 * at) / 20]);

test.each([
  ["one place", [[2.5, -7]], "1x1"],
  ["one row", cross(upTo(50), [3]), "50x1"],
  ["negative coordinates", cross([-20, -10, 0], [-2, -1]), "3x2"],
  [
    "decimal steps",
    cross(
      upTo(30).map((at) => at * 0.1),
      [0.25, 0.5],
    ),
    "30x2",
  ],
  ["rounded thirds", cross([0, 0.333, 0.667, 1, 1.667], [0, 1]), "6x2"],
  [
    "one line written two ways",
    [
      [0.3, 0],
      [0.1 + 0.2, 1],
      [0.4, 0],
      [0.4, 1],
    ],
    "2x2",
  ],
  ["missing columns", cross([0, 1, 5], [0, 1]), "6x2"],
  [
    "a few cells of a small grid",
    [
      [0, 0],
      [2, 3],
      [5, 7],
    ],
    "6x8",
  ],
  ["huge coordinates", cross([1e15, 2e15, 3e15], [1e-9, 2e-9]), "3x2"],
  ["uneven spacing", cross([0, 1.13, 2.71, 4.9], [0, 1.7, 2.93]), "4x3"],
  ["two blocks far apart", cross([0, 1, 2, 5000, 5001, 5002], upTo(4)), "7x4"],
  ["scattered stations", scattered, "dots"],
  [
    "a few cells of a large grid",
    [
      [0, 0],
      [505, 173],
      [998, 999],
    ],
    "dots",
  ],
])("%s", (_name, points, shape) => {
  expect(shapeOf(draw(points).field)).toBe(shape);
});

test("every place of a grid is found at its own coordinates", () => {
  const lines = fc.uniqueArray(fc.integer({ min: -300, max: 300 }), { minLength: 2, maxLength: 9 });
  const step = fc.constantFrom(1, 0.1, 0.25, 1 / 3, 1e6);
  fc.assert(
    fc.property(lines, lines, step, (xs, ys, step) => {
      const points = cross(xs, ys).map(([x, y]) => [x * step, y * step]);
      const { columns, rows, values } = draw(points, { how: arrangeAsGrid }).field;
      const found = points.map(([x, y]) => {
        const [column, row] = [bandAt(columns, x), bandAt(rows, y)];
        const value = values[row * columns.positions.length + column];
        return [value, columns.positions[column], rows.positions[row]];
      });
      expect(found).toEqual(points.map((point, index) => [index, ...point]));
    }),
  );
});

test("a stray position is left out, and the picture says so", () => {
  const grid = draw([...cross(upTo(10), upTo(10)), [99999, 99999]]);
  expect(shapeOf(grid.field)).toBe("10x10");
  expect(grid.notes).toEqual(["Not shown: 1 place far from the rest."]);
  expect(draw([...scattered, [0, 0]]).field.values).toHaveLength(20);
});

test("sensors with no position are counted, and those that share a cell show the highest", () => {
  const points = [
    [0, 0],
    [0, 0],
    [1, 0],
    [Number.NaN, Number.NaN],
  ];
  const { field, notes } = draw(points, { names: ["a", "b", "c", "d"] });
  expect([[...field.values], field.names]).toEqual([
    [1, 2],
    ["b", "c"],
  ]);
  expect(notes).toEqual(["Not shown: 1 sensor with no position."]);
});

test("too many scattered places cannot be a grid", () => {
  const points = upTo(9000).map((at) => [Math.sin(at), Math.cos(1.7 * at)]);
  expect(() => draw(points, { how: arrangeAsGrid })).toThrow(/leave out --bare/);
});
