// Wikipedia page counts by MapReduce: English hits per day, and the pages above a threshold.
//   windrow batch examples/pagecounts/job.ts FOLDER --threshold 200000
import { Job, type Pairs } from "windrow/batch";

type Key = [kind: "day" | "page", name: string];

export default class PageCounts extends Job<Key, number> {
  threshold = this.option("threshold", 200_000, "list the pages with more hits than this");

  override *mapper(_key: null, line: string): Pairs<Key, number> {
    const [time = "", project, title = "", hits] = line.split(" ");
    if (project !== "en") return;
    yield [["day", time.slice(0, 8)], Number(hits)];
    yield [["page", title], Number(hits)];
  }

  override *combiner(key: Key, hits: Iterable<number>): Pairs<Key, number> {
    yield [key, sum(hits)];
  }

  override *reducer(key: Key, hits: Iterable<number>): Pairs {
    const total = sum(hits);
    if (key[0] === "day" || total > this.threshold) yield [key, total];
  }
}

function sum(numbers: Iterable<number>): number {
  let total = 0;
  for (const number of numbers) total += number;
  return total;
}
