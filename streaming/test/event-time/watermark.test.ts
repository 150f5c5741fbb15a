import { expect, test } from "vitest";
import { Watermark } from "../../src/event-time/watermark.js";

const DAY = 86_400;
const NOW = Math.floor(Date.now() / 1000);
const FUTURE = NOW + 999 * DAY;

/** Times are seconds here. Each scan lists what its inputs gave, and is followed by a restart. */
function follow(names, { restarts = false } = {}) {
  let nowMs = 0;
  const settings = { latenessMs: 0, windowMs: 120_000, now: () => nowMs };
  let watermark = new Watermark(settings);
  return (scan, { after = 0, behind = [], remote = [] } = {}) => {
    nowMs += after * 1000;
    for (const [name, times] of Object.entries(scan)) {
      for (const [seconds, count] of times.map((time) => [time].flat())) {
        watermark.observe(name, seconds * 1000, count);
      }
    }
    if (restarts) watermark = new Watermark(settings, JSON.parse(JSON.stringify(watermark.save())));
    const inputs = names.map((name) => ({ name, isCaughtUp: !behind.includes(name) }));
    const { watermarkMs, heldBy } = watermark.settle([...inputs, ...remote]);
    return [watermarkMs / 1000, heldBy];
  };
}

test.each([
  ["a lone leap is doubted", [[0], [DAY], [1], [2]], [0, 0, 1, 2]],
  ["so is one inside a backlog", [[0, DAY, 1, 2]], [2]],
  ["a second reading confirms it", [[0], [DAY], [DAY + 1]], [0, 0, DAY + 1]],
  ["two strays do not confirm each other", [[0], [DAY], [1], [DAY + 1], [2]], [0, 0, 1, 1, 2]],
  ["a few strays in a dense feed are doubted", [[[0, 100], DAY, DAY + 1, DAY + 2]], [0]],
  [
    "a dense feed crosses a gap",
    [
      [
        [0, 100],
        [DAY, 100],
      ],
    ],
    [DAY],
  ],
  ["a stray beyond a real gap stays doubted", [[0], [999 * DAY], [DAY, DAY + 1]], [0, 0, DAY + 1]],
  ["a sparse feed trails by one reading", [[0], [DAY], [2 * DAY], [3 * DAY]], [0, 0, DAY, 2 * DAY]],
  ["a first reading from the future is doubted", [[999_999 * DAY], [0], [1]], [-Infinity, 0, 1]],
  [
    "no number of readings leaps into the future",
    [[0], [[FUTURE, 99]], [FUTURE], [1]],
    [0, 0, 0, 1],
  ],
  ["nor in a backlog", [[NOW - 1, NOW, NOW + 7200, NOW + 7201]], [NOW]],
  ["a gap that ends today is crossed", [[0], [NOW, NOW + 1]], [0, NOW + 1]],
  ["so is one within the future", [[[FUTURE, 2]], [[FUTURE + DAY, 2]]], [FUTURE, FUTURE + DAY]],
  ["an hour is no leap", [[0], [3600]], [0, 3600]],
  ["a long sparse backlog", [Array.from({ length: 5000 }, (_, n) => n * DAY)], [4998 * DAY]],
])("%s", (_name, scans, expected) => {
  for (const restarts of [false, true]) {
    const scan = follow(["a"], { restarts });
    expect(scans.map((times) => scan({ a: times })[0])).toEqual(expected);
  }
});

test("one sensor among many, whose clock stays wrong, is never believed", () => {
  const sweeps = Array.from({ length: 60 }, (_, second) => [[second, 20], DAY + second]);
  const live = follow(["a"]);
  expect(sweeps.map((sweep) => live({ a: sweep })[0])).toEqual([...sweeps.keys()]);
  expect(follow(["a"])({ a: sweeps.flat() })[0]).toBe(59);
});

test("a feed that is thinner after a gap is believed at the next scan", () => {
  const scan = follow(["a"]);
  expect(scan({ a: [[0, 100], DAY, DAY + 1] })[0]).toBe(0);
  expect(scan({ a: [DAY + 2] })[0]).toBe(DAY + 2);
});

test("the slowest input holds the watermark until it is caught up and quiet", () => {
  const scan = follow(["a", "b"]);
  expect(scan({ a: [300] })).toEqual([-Infinity, "b"]);
  expect(scan({ a: [310], b: [100] }, { after: 10 })).toEqual([100, "b"]);
  expect(scan({ a: [320] }, { after: 29 })).toEqual([100, "b"]);
  expect(scan({ a: [330] }, { after: 1 })).toEqual([330, "a"]);
  expect(scan({}, { after: 30 })).toEqual([330, null]);
});

test("an input that lags is never idle, however long it is silent", () => {
  const scan = follow(["a", "b"]);
  scan({ a: [1000], b: [0] });
  expect(scan({ a: [2000] }, { after: 600, behind: ["b"] })).toEqual([0, "b"]);
});

test("a stray does not stop its input from holding the watermark", () => {
  const scan = follow(["a", "b"]);
  expect(scan({ a: [1000, 1001], b: [0, DAY] })).toEqual([0, "b"]);
  expect(scan({ a: [2000], b: [5] })).toEqual([5, "b"]);
});

test("an input whose clock jumps into the future holds the watermark only as a quiet one does", () => {
  const scan = follow(["a", "b"]);
  scan({ a: [10], b: [0] });
  expect(scan({ a: [20], b: [[FUTURE, 9]] }, { after: 29 })).toEqual([0, "b"]);
  expect(scan({ a: [30], b: [[FUTURE, 9]] }, { after: 1 })).toEqual([30, "a"]);
});

test("other processes' inputs count as they report themselves", () => {
  const scan = follow(["a"]);
  const peer = (isIdle) => [{ name: "p", isCaughtUp: true, remote: { latestMs: 50_000, isIdle } }];
  expect(scan({ a: [90] }, { remote: peer(false) })).toEqual([50, "p"]);
  expect(scan({}, { remote: peer(true) })).toEqual([90, "a"]);
});
