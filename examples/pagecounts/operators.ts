// Wikipedia page counts by operators: English hits per day, and the pages above a threshold.
// Lines are `date-time project title hits bytes`.
//   windrow run examples/pagecounts/operators.ts FOLDER THRESHOLD
import { readLines } from "windrow/streaming";

const [source = "pagecounts", threshold = "200000"] = process.argv.slice(2);
const add = (a: number, b: number) => a + b;

const english = readLines(source)
  .map((line) => line.split(" "))
  .filter(([, project]) => project === "en")
  .map(([time = "", , title = "", hits]) => ({ day: time.slice(0, 8), title, hits: Number(hits) }))
  .cache();

const days = english.map(({ day, hits }) => [day, hits]).reduceByKey(add);
const pages = english
  .map(({ title, hits }) => [title, hits])
  .reduceByKey(add)
  .filter(([, hits]) => hits > Number(threshold));

for (const [day, hits] of await days.sortBy(([day]) => day).collect()) {
  console.log("day", day, hits);
}
for (const [title, hits] of await pages.sortBy(([title, hits]) => [-hits, title]).collect()) {
  console.log("page", title, hits);
}
