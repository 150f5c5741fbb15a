import { expect, it } from "vitest";
import { aggregators, fromItems } from "../../src/index.js";

it.each([
  [["ab"], (s) => s.reduceByKey((a, b) => a + b), /given 'ab'; map each item to \[key, value\]/],
  [["ab"], (s) => s.mapValues(String), /given 'ab'; map each item/],
  [[1], (s) => s.groupByKey(), /given 1; map each item/],
  [["1", "2"], (s) => s.aggregate(aggregators.sum), /given '1'; convert it/],
  [[["key", null]], (s) => s.aggregateByKey(aggregators.mean), /given null; convert it/],
  [["10"], (s) => s.aggregate(aggregators.circularMean), /given '10'; convert it/],
  [[1], (s) => s.filter(async () => false), /filter was given an async function/],
  [[1], (s) => s.flatMap(async () => []), /flatMap was given an async function/],
  [[1], (s) => s.reduce(async (a, b) => a + b), /reduce operator was given an async function/],
  [[1], (s) => s.transform(async (all) => all), /transform was given an async function/],
  [[], (s) => s.updateStateByKey(async () => 1), /updateStateByKey was given an async function/],
  [[["a", 1, 2]], (s) => s.groupByKey(), /given \[ 'a', 1, 2 \]; map each item/],
  [[], (s) => s.withEventTime("time"), /given 'time'; give it a function/],
  [[], (s) => s.withEventTime(Number, "10s"), /given '10s'; name it/],
  [[], (s) => s.sortBy(Number, false), /given false; name it, as in { descending: true }/],
  [[], (s) => s.sortBy((a, b) => a - b), /sortBy was given a comparator/],
  [[{ speed: 1 }], (s) => s.top(1), /top was given the rank { speed: 1 }/],
  [[], (s) => s.aggregateByKey(Math.max), /is not an aggregator/],
  [[], (s) => s.aggregate(aggregators.median), /undefined is not an aggregator/],
  [[], (s) => s.aggregateByKey({ ...aggregators.count, width: 2 }), /the width 2/],
  [[], (s) => s.reduceByKeyAndWindow(Math.max, Math.min, "30s"), /needs no inverse/],
  [[], (s) => s.print(-1), /print was given -1/],
])("refuses %j in %s", async (items, pipeline, message) => {
  await expect(async () => pipeline(fromItems(items)).collect()).rejects.toThrow(message);
});
