import { partFormat } from "@windrow/formats/encoding";
import { CommitLog } from "@windrow/sinks/commit-log";
import { establishLake, NEW_SHARD, shardLog, windowPath, windowSchema } from "@windrow/sinks/lake";
import { openStore } from "@windrow/sinks/stores";
import { scratchFolder } from "@windrow/testdata/scratch";

export const FIRST_MS = Date.parse("2017-05-08T22:20:00Z");
export const SLIDE_MS = 20_000;
export const WINDOW_MS = 40_000;

export function startOf(window) {
  return new Date(FIRST_MS + window * SLIDE_MS).toISOString();
}

/** The rows of a full grid, whose variability is `valueAt(x, y)`. */
export function gridRows(width, height, valueAt) {
  return Array.from({ length: width * height }, (_, cell) => {
    const [x, y] = [Math.floor(cell / height), cell % height];
    return { x, y, variability: valueAt(x, y) };
  });
}

/** A lake whose windows hold just these rows. */
export async function makeLake(windows, options = {}) {
  const lake = scratchFolder();
  await commitWindows(lake, windows, options);
  return lake;
}

/**
 * Commits `windows`, an array or object of rows by the window's number. Every window is final,
 * unless `summary` has an earlier watermark.
 */
export async function commitWindows(
  lake,
  windows,
  { format = "parquet", shard = 0, ...summary } = {},
) {
  const store = openStore(lake);
  const places = Object.values(windows)[0]?.[0]?.sensor === undefined ? "point" : "sensor";
  const windowing = { windowMs: WINDOW_MS, slideMs: SLIDE_MS };
  await establishLake(store, { ...windowing, format, places, cell: null, writer: "stream" });
  const log = await CommitLog.claim(store, shardLog(shard));
  const files = [];
  for (const [window, rows] of Object.entries(windows)) {
    const startMs = Date.parse(startOf(Number(window)));
    const [schema, { encode, assemble }] = [windowSchema(places), partFormat(format)];
    const contents = assemble(schema, [encode(schema, toRowGroup(startMs, rows))]);
    files.push(await log.stage(windowPath(startMs, shard, format), contents));
  }
  const watermarkMs = Date.parse("2017-06-01");
  await log.commit({ summary: { ...NEW_SHARD, watermarkMs, ...summary }, files });
}

function toRowGroup(startMs, rows) {
  const numbers = (name) => Float64Array.from(rows, (row) => row[name] ?? Number.NaN);
  const variability = numbers("variability");
  const columns = {
    window_start: startMs,
    window_end: startMs + WINDOW_MS,
    sensor: { texts: rows.map((row) => row.sensor ?? ""), codes: Int32Array.from(rows.keys()) },
    x: numbers("x"),
    y: numbers("y"),
    min: 10,
    max: variability.map((value) => 10 + value),
    variability,
    count: 2,
  };
  return { length: rows.length, columns };
}
