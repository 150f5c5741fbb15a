import { findParts, readRecords } from "@windrow/sinks/parts";
import { compareWindowRows } from "@windrow/testdata/oracle";
import { openWorkerContext } from "../../src/grid/worker-context.js";
import { planStream, runAlone } from "../../src/stream.js";

/** 2017-05-08T22:20:00Z, a multiple of the default window. */
export const BASE_MS = 1_494_282_000_000;

/** A reading `seconds` after the base. */
export function at(seconds, value = 1, x = 1, y = 1) {
  return { time: BASE_MS + seconds * 1000, x, y, value };
}

function toLine(reading) {
  if (typeof reading === "string") return reading;
  const { time, x, y, value, sensor } = reading;
  return [new Date(time).toISOString(), x, y, value, ...(sensor ? [sensor] : [])].join(",");
}

/**
 * A source that plays `scans`, each a list of chunks, each a list of readings or lines. It resumes
 * from its position. After the last scan it ends, or calls `atEnd` if there is one.
 */
export function scriptedSource(scans, { onWait = () => {}, atEnd } = {}) {
  return async ({ format, positions }) => {
    let [scan, chunk] = positions.get("next") ?? [0, 0];
    const toRecords = (readings) => {
      const header = readings.some(({ sensor }) => sensor)
        ? "time,x,y,value,name"
        : "time,x,y,value";
      const bytes = Buffer.from([header, ...readings.map(toLine), ""].join("\n"));
      const { payload } = format.framer({ name: "script" }).take(bytes, true);
      const originOf = (line) => ({ file: "script", line });
      return { input: "script", payload, stampMs: Date.now(), originOf, release() {} };
    };
    return {
      async *scan() {
        for (const readings of scans[scan]?.slice(chunk) ?? []) {
          yield { records: toRecords(readings), positions: new Map([["next", [scan, ++chunk]]]) };
        }
      },
      async wait() {
        await onWait(scan);
        [scan, chunk] = [scan + 1, 0];
        if (scan >= scans.length) atEnd();
      },
      inputs: () => [{ name: "script", isCaughtUp: true }],
      isExhausted: () => !atEnd && scan >= scans.length - 1,
      async close() {},
    };
  };
}

/**
 * Streams `scans` into the lake `out`, on a clock that moves `scanMs` between scans. With `live`
 * the run is stopped after the last scan; otherwise the source ends there.
 */
export async function play(out, scans, settings = {}) {
  const { live, scanMs = 10_000, onWait, workerContext, overrides, ...options } = settings;
  const warnings = [];
  const stop = new AbortController();
  const logger = { info() {}, warn: (message) => warnings.push(message) };
  let nowMs = 0;
  const source = scriptedSource(scans, {
    onWait: (scan) => {
      nowMs += scanMs;
      return onWait?.(scan);
    },
    atEnd: live && (() => stop.abort()),
  });
  const plan = {
    ...(await planStream({ out, logger, signal: stop.signal, ...options })),
    workerContext: workerContext ?? (await openWorkerContext(1)),
    now: () => nowMs,
    ...overrides,
  };
  return { ...(await runAlone(plan, source)), warnings };
}

export async function readTable(lake, table) {
  const rows = [];
  for (const part of await findParts([lake], { table })) {
    for await (const row of readRecords(part)) rows.push(row);
  }
  return rows;
}

/** In the oracle's form and order. */
export async function readWindows(lake) {
  const rows = await readTable(lake, "windows");
  return rows.map((row) => ({ x: null, y: null, ...row })).sort(compareWindowRows);
}

/** Each window's start, in seconds after the base, and its count of readings. */
export async function countsByStart(lake) {
  const counts = {};
  for (const { window_start, count } of await readWindows(lake)) {
    const start = (window_start - BASE_MS) / 1000;
    counts[start] = (counts[start] ?? 0) + count;
  }
  return counts;
}
