// Wikipedia page counts in SQL: English hits per day, and the pages above a threshold.
//   windrow run examples/pagecounts/sql.ts FOLDER THRESHOLD
import { sql } from "windrow";

const [path = "pagecounts", threshold = "200000"] = process.argv.slice(2);
const columns = ["time", "project", "title", "hits", "bytes"];

const rows = await sql<{ kind: string; name: string; total: number }>(
  `WITH english AS (FROM pagecounts WHERE project = 'en')
   (SELECT 'day' AS kind, left(time, 8) AS name, sum(hits) AS total FROM english
    GROUP BY name ORDER BY name)
   UNION ALL
   (SELECT 'page', title, sum(hits) AS total FROM english
    GROUP BY title HAVING total > ${Number(threshold)} ORDER BY total DESC, title)`,
  { tables: { pagecounts: { path, delimiter: " ", columns } } },
);

for (const { kind, name, total } of rows) console.log(kind, name, total);
