import fc from "fast-check";
import { expect, test } from "vitest";
import { PointIndex } from "../../src/places/point-index.js";

test("places are numbered as a Map would number them", () => {
  const coordinate = fc.oneof(fc.constantFrom(0, -0, 1, 0.1), fc.double({ noNaN: true }));
  const grid = Array.from({ length: 9000 }, (_, n) => [n % 50, Math.floor(n / 50)]);
  const check = fc.property(
    fc.array(fc.tuple(coordinate, coordinate)),
    fc.nat(9000),
    (odd, cut) => {
      const places = [...grid, ...odd, ...grid.slice(cut), ...odd, ...grid];
      const column = (axis) => Float64Array.from(places, (place) => place[axis]);
      const slots = new PointIndex().slotsOf(column(0), column(1));
      const seen = new Map();
      for (const place of places) if (!seen.has(`${place}`)) seen.set(`${place}`, seen.size);
      expect(slots.join()).toBe(places.map((place) => seen.get(`${place}`)).join());
    },
  );
  fc.assert(check, { numRuns: 10 });
});

test.each([
  ["a shuffled grid", (n) => [(n * 7919) % 301, ((n * 104_729) % 299) / 10 - 5]],
  ["one long row", (n) => [3, (n * 7919) % 50_021]],
  ["scattered places", (n) => [(n * 7919) % 40_009, (n * 104_729) % 40_009]],
])("%s are numbered as a Map would number them", (_kind, placeAt) => {
  const places = Array.from({ length: 100_000 }, (_, n) => placeAt(n));
  const slotsByPlace = new Map();
  const index = new PointIndex();
  for (let first = 0; first < places.length; first += 5000) {
    const batch = places.slice(first, first + 5000);
    for (const key of batch.map(String))
      slotsByPlace.set(key, slotsByPlace.get(key) ?? slotsByPlace.size);
    const [x, y] = [0, 1].map((axis) => Float64Array.from(batch, (place) => place[axis]));
    expect(index.slotsOf(x, y).join()).toBe(
      batch.map((place) => slotsByPlace.get(`${place}`)).join(),
    );
  }
});

test("no order of a small grid, in any batches, gives a place two slots", () => {
  const place = fc.tuple(fc.nat(2), fc.nat(2));
  fc.assert(
    fc.property(fc.array(fc.array(place, { maxLength: 4 })), (batches) => {
      const [index, seen] = [new PointIndex(), []];
      for (const batch of batches) {
        const [x, y] = [0, 1].map((axis) => Float64Array.from(batch, (pair) => pair[axis]));
        const slots = batch.length === 1 ? [index.slotOf(x[0], y[0])] : index.slotsOf(x, y);
        for (const key of batch.map(String)) if (!seen.includes(key)) seen.push(key);
        expect([...slots]).toEqual(batch.map((pair) => seen.indexOf(String(pair))));
      }
    }),
    { numRuns: 1000 },
  );
});
