// The top 10 hashtags of the last 5 minutes, every second, and a running count of error lines.
//   windrow run examples/hashtags.ts tcp://localhost:9999
import { aggregators, readLines } from "windrow/streaming";

const [source = "tcp://localhost:9999"] = process.argv.slice(2);

const lines = readLines(source, { batch: "1s" });

const topTags = lines
  .flatMap((line) => line.match(/#[\p{L}\p{M}\p{N}_]+/gu) ?? [])
  .map((tag) => [tag.toLowerCase(), 1])
  .aggregateByKeyAndWindow(aggregators.count, "5m", "1s")
  .top(10, ([, count]) => count)
  .map(([tag, count]) => `${tag} ${count}`);

const errors = lines
  .filter((line) => /\berror\b/i.test(line))
  .map(() => ["errors", 1])
  .updateStateByKey((ones, total: number = 0) => total + ones.length)
  .map(([, total]) => `${total} error lines so far`);

export default [topTags.print(), errors.print()];
