import type { Case } from "../../harness/case.js";
import type { Contender } from "../../harness/race.js";
import { bytesIn, describeGrid, referenceGrid, simulateLoad } from "../../loads/grid.js";
import { type Layout, withLayout } from "../../loads/rewrite.js";
import { tableDigest, windowsGlob } from "../../loads/window-digest.js";
import { streaming } from "../../loads/windrow-contender.js";
import { quoted } from "../../peers/query.js";

/** Fewer than the reference load's, as every dialect needs a copy of its own. */
const SWEEPS = 12;
const HEADER = "time,x,y,value";

interface Dialect extends Layout {
  readonly name: string;
  /** The most that a byte may cost, in bytes of the plain files. 2 unless given. */
  readonly atMost?: number;
  /** SQL that gives the plain files' `x` and `y` back. */
  readonly places?: string;
}

const isoTimes = new Map<string, string>();
function isoTime(seconds: string): string {
  if (!isoTimes.has(seconds)) isoTimes.set(seconds, new Date(+seconds * 1000).toISOString());
  return isoTimes.get(seconds)!;
}

const DIALECTS: readonly Dialect[] = [
  { name: "a header", header: HEADER, line: (fields) => fields.join(",") },
  { name: "CRLF", line: (fields) => `${fields.join(",")}\r` },
  {
    name: "semicolons and decimal commas",
    header: "time;x;y;value",
    line: (fields) => fields.join(";").replace(".", ","),
  },
  { name: "comma plus space", line: (fields) => fields.join(", ") },
  { name: "ISO times", line: ([time, x, y, value]) => `${isoTime(time)},${x},${y},${value}` },
  {
    name: "extra columns",
    header: "status,time,x,y,battery,value,direction",
    line: ([time, x, y, value]) => `ok,${time},${x},${y},3.${+y % 97},${value},${+x % 360}`,
  },
  {
    name: "decimal coordinates",
    header: "time,lon,lat,value",
    line: ([time, x, y, value]) =>
      `${time},${(+x - 123_000) / 1000},${(+y + 37_000) / 1000},${value}`,
    places: "round(x * 1000) + 123000 AS x, round(y * 1000) - 37000 AS y",
  },
  {
    name: "JSON Lines",
    extension: ".jsonl",
    line: ([time, x, y, value]) => `{"time":${time},"x":${x},"y":${y},"value":${value}}`,
    atMost: 3,
  },
];

async function contenderFor(dialect: Dialect, folder: string): Promise<Contender> {
  const { name, atMost = 2, places = "x AS x" } = dialect;
  return {
    ...streaming(name, folder),
    answer: ({ out }) =>
      tableDigest(`(SELECT * REPLACE (${places}) FROM ${quoted(windowsGlob(out))})`),
    work: await bytesIn(folder),
    target: { atMost },
  };
}

export default {
  summary: "the same readings in other dialects, in time per byte",
  async run(bench) {
    const load = await simulateLoad(bench, { ...referenceGrid(bench), sweeps: SWEEPS });
    const contenders: Contender[] = [
      { ...streaming("plain `time,x,y,value`", load.folder), work: await bytesIn(load.folder) },
    ];
    for (const dialect of DIALECTS) {
      contenders.push(await contenderFor(dialect, await withLayout(bench, load, dialect)));
    }
    await bench.race({ title: `Dialects of ${describeGrid(load)}`, per: "byte", contenders });
  },
} satisfies Case;
