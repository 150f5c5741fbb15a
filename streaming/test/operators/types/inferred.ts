// Never run: the test beside this folder has the compiler check it.

import {
  type Aggregator,
  aggregators,
  type Batch,
  readJson,
  readLines,
  readReadings,
  type Stream,
} from "@windrow/streaming";
import { expectTypeOf } from "vitest";

const lines = readLines("in");
const pairs = lines.map((line) => [line, 1]);
const places = readReadings("in").map(({ x, y, value }) => [[x, y], value]);

expectTypeOf(pairs).toEqualTypeOf<Stream<[string, number]>>();
expectTypeOf(lines.map((line) => line.split(" "))).toEqualTypeOf<Stream<string[]>>();
expectTypeOf(lines.flatMap((line) => [[line, 1]])).toEqualTypeOf<Stream<[string, number]>>();
expectTypeOf(lines.union(lines.count())).toEqualTypeOf<Stream<string | number>>();
expectTypeOf(pairs.reduceByKey((a, b) => a + b)).toEqualTypeOf<Stream<[string, number]>>();
expectTypeOf(pairs.groupByKey()).toEqualTypeOf<Stream<[string, number[]]>>();
expectTypeOf(pairs.join(pairs.mapValues(String))).toEqualTypeOf<
  Stream<[string, [number, string]]>
>();
expectTypeOf(places.aggregateByKeyAndWindow(aggregators.mean, "2m")).toEqualTypeOf<
  Stream<[[number, number], number]>
>();
expectTypeOf(places.aggregateByKey(aggregators.count)).toEqualTypeOf<
  Stream<[[number, number], number]>
>();
expectTypeOf(pairs.updateStateByKey((all, total: number = 0) => total + all.length)).toEqualTypeOf<
  Stream<[string, number]>
>();
expectTypeOf(
  readJson<{ name?: string }>("in")
    .map(({ name }) => name)
    .filter((name) => name !== undefined),
).toEqualTypeOf<Stream<string>>();
declare const letters: Aggregator<string, Set<string>, number>;
expectTypeOf(lines.aggregate(letters)).toEqualTypeOf<Stream<number>>();
expectTypeOf(letters).toHaveProperty("width");
expectTypeOf(await lines.collect()).toEqualTypeOf<string[]>();
for await (const batch of lines) expectTypeOf(batch).toEqualTypeOf<Batch<string>>();

// @ts-expect-error Lines are not pairs.
lines.groupByKey();
// @ts-expect-error Lines are not numbers.
lines.aggregate(aggregators.mean);
// @ts-expect-error Lines are not rows.
lines.saveAsParquet("out");
// @ts-expect-error Readings have no such field.
readReadings("in").saveAsParquet("out", { columns: { speed: "double" } });
