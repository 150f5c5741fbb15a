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
])("refuses %j in %s", async (items, pipeline, message) => {
  await expect(async () => pipeline(fromItems(items)).collect()).rejects.toThrow(message);
});
