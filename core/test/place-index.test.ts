import fc from "fast-check";
import { expect, test } from "vitest";
import { PlaceIndex } from "../src/place-index.js";

test("places are numbered as a Map would number them", () => {
  const coordinate = fc.oneof(fc.constantFrom(0, -0, 1, 0.1), fc.double({ noNaN: true }));
  const grid = Array.from({ length: 9000 }, (_, n) => [n % 50, Math.floor(n / 50)]);
  const check = fc.property(
    fc.array(fc.tuple(coordinate, coordinate)),
    fc.nat(9000),
    (odd, cut) => {
      const places = [...grid, ...odd, ...grid.slice(cut), ...odd, ...grid];
      const column = (axis) => Float64Array.from(places, (place) => place[axis]);
      const slots = new Int32Array(places.length);
      new PlaceIndex().assign(column(0), column(1), slots);
      const seen = new Map();
      for (const place of places) if (!seen.has(`${place}`)) seen.set(`${place}`, seen.size);
      expect(slots.join()).toBe(places.map((place) => seen.get(`${place}`)).join());
    },
  );
  fc.assert(check, { numRuns: 10 });
});
