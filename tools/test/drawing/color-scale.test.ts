import { expect, test } from "vitest";
import { colorRange } from "../../src/drawing/color-scale.js";

const ramp = Array.from({ length: 101 }, (_, value) => value);
const calm = Array(1000).fill(0);

test.each([
  ["all the values", ramp, {}, [0, 100]],
  ["not gaps or infinities", [Number.NaN, Infinity, 2, 5], {}, [2, 5]],
  ["not a few high outliers", [...ramp, 9999, 1e12], {}, [0, 115]],
  ["not a low outlier", [-9999, -9999, -1e6, ...ramp], {}, [-15, 100]],
  ["not a lone low outlier", [-9999, ...ramp], {}, [-15, 100]],
  ["a long tail", [...ramp, 300], {}, [0, 300]],
  ["the few places that are not calm", [...calm, 1, 2, 30], {}, [0, 30]],
  ["not an outlier among those", [...calm, ...ramp, 1e9], {}, [0, 115]],
  ["every one of a handful", [0, 1, 1000], {}, [0, 1000]],
  ["0 to a constant", [7, 7], {}, [0, 7]],
  ["something, if all is 0", [0, 0], {}, [0, 1]],
  ["something, if there is nothing", [Number.NaN], {}, [0, 1]],
  ["the limits", ramp, { min: 10, max: 20 }, [10, 20]],
  ["from a limit", ramp, { min: 10 }, [10, 100]],
  ["from a limit above every value", ramp, { min: 200 }, [200, 400]],
  ["up to a limit below every value", [5, 6], { max: 2 }, [0, 2]],
])("the colours span %s", (_name, values, limits, range) => {
  expect(colorRange(values, limits)).toEqual(range);
});
