// The top 10 hashtags every second, over a quarter of an hour of posts on a manual clock.
import { aggregators, runOnBatches } from "@windrow/streaming";
import { random } from "@windrow/testdata/simulator/noise";

const [window, postsPerSecond, tagCount] = process.argv.slice(2) as [string, string, string];
const SECONDS = 900;

/** By Zipf's law: the tag of rank r is used in proportion to 1 / r. */
function post(serial: number): string {
  const rank = Math.floor(Number(tagCount) ** random(1, serial, 0));
  return `post ${serial} has a few words to say about #Topic${rank} and no more`;
}

const seconds = Array.from({ length: SECONDS }, (_, second) => [second]);
const postsOf = (second: number) =>
  Array.from({ length: Number(postsPerSecond) }, (_, at) => post(second * 1e5 + at));

const tops = await runOnBatches(seconds, (stream) =>
  stream
    .flatMap(postsOf)
    .flatMap((line) => line.match(/#\w+/g) ?? [])
    .map((tag) => [tag.toLowerCase(), 1])
    .aggregateByKeyAndWindow(aggregators.count, window, "1s")
    .top(10, ([, count]) => count),
);
console.log(JSON.stringify({ batches: tops.length, leader: tops.at(-1)![0]![0] }));
