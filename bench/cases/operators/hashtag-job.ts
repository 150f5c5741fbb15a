// The top 10 hashtags every second, over a quarter of an hour of posts on a manual clock.

import { aggregators, runOnBatches } from "@windrow/streaming";
import { random } from "@windrow/tools/noise";

const [window, postsPerSecond, tagCount] = process.argv.slice(2) as [string, string, string];
const SECONDS = 900;

// Posts are made beforehand, so that the cost of making them does not hide the window's.
const posts = Array.from(
  { length: Number(tagCount) },
  (_, rank) => `a word on #Topic${rank} today`,
);

/** By Zipf's law: the tag of rank r is used in proportion to 1 / r. */
function* postsOf(second: number): Iterable<string> {
  for (let at = Number(postsPerSecond); at > 0; at--) {
    yield posts[Math.floor(posts.length ** random(1, second, at))]!;
  }
}

const seconds = Array.from({ length: SECONDS }, (_, second) => [second]);
const tops = await runOnBatches(seconds, (stream) =>
  stream
    .flatMap(postsOf)
    .flatMap((line) => line.match(/#\w+/g) ?? [])
    .map((tag) => [tag.toLowerCase(), 1])
    .aggregateByKeyAndWindow(aggregators.count, window, "1s")
    .top(10, ([, count]) => count),
);
console.log(JSON.stringify({ batches: tops.length, leader: tops.at(-1)![0]![0] }));
