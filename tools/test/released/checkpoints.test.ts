// Resumes the operator checkpoints that the release wrote. `pipelines.js` describes them.
import { appendFileSync, readdirSync, rmSync } from "node:fs";
import * as streaming from "@windrow/streaming";
import { sql } from "@windrow/tools";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { enterCopyOf, inAnyOrder, linesOf } from "./fixture.js";
import {
  AFTER,
  at,
  BEFORE,
  FILE_FEEDS,
  GAP,
  inEventTime,
  inLongBatches,
  LATE,
  MID_SCAN,
  OUTPUTS,
  PIPELINES,
  printed,
  ROW_GROUP,
  START_MS,
  toText,
  WATERMARK_MS,
  withTenths,
} from "./pipelines.js";

const EVENTS = [...BEFORE, ...AFTER];
const ON_TIME = EVENTS.filter((event) => event !== LATE);

const between = (events, startMs, endMs) =>
  events.filter(({ time }) => startMs <= time && time < endMs);

function resume(outputs, options = {}) {
  const logger = { info() {}, warn() {} };
  const common = { once: true, drain: true, checkpoint: "checkpoint", logger };
  return streaming.run(outputs, { ...common, ...options });
}

/** The batches of each stream. */
async function resumeStreams(streams, options) {
  const batches = streams.map(() => []);
  const outputs = streams.map((one, index) =>
    one.forEachBatch((batch) => batches[index].push(batch)),
  );
  await resume(outputs, options);
  return batches;
}

/** The batches that end after the stored watermark and hold an event. */
function expectedBatches({ seconds = 1, slideSeconds = 1, expected }) {
  const batches = [];
  for (let endMs = WATERMARK_MS + slideSeconds * 1000; ; endMs += slideSeconds * 1000) {
    const startMs = endMs - seconds * 1000;
    const events = between(EVENTS, startMs, endMs);
    if (events.length === 0) return batches;
    const items = expected(events, between(ON_TIME, START_MS, endMs), endMs);
    batches.push({ startMs, endMs, items });
  }
}

/** Sums depend on the order of their terms in the last digits. */
function rounded(value) {
  if (typeof value === "number") return Number(value.toFixed(6));
  if (Array.isArray(value)) return value.map(rounded);
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, rounded(field)]));
}

test.each(Object.entries(PIPELINES))("%s goes on from its open state", async (name, pipeline) => {
  enterCopyOf(`checkpoints/${name}`);
  const late = [];
  const stream = pipeline.build(inEventTime(streaming, EVENTS), streaming);
  const [batches] = await resumeStreams([stream], { onLate: (event) => late.push(event) });
  const comparable = ({ items, ...times }) => ({
    ...times,
    items: pipeline.isOrdered ? rounded(items) : inAnyOrder(rounded(items)),
  });
  expect(batches.map(comparable)).toEqual(expectedBatches(pipeline).map(comparable));
  expect(late).toEqual([LATE]);
});

test("a window that gets no further item still comes out", async () => {
  enterCopyOf("checkpoints/gap");
  const [batches] = await resumeStreams([inEventTime(streaming, GAP).window("5s")]);
  expect(batches.map(({ endMs, items }) => [endMs, items])).toEqual([
    [at(5), [GAP[0]]],
    ...[7, 8, 9, 10, 11].map((second) => [at(second), [GAP[1]]]),
  ]);
});

test("event time doubts a lone item that leaps from the newest time", async () => {
  enterCopyOf("checkpoints/event-time");
  const stream = inEventTime(streaming, [...BEFORE, { time: at(10_000) }]);
  expect(await resumeStreams([stream], { drain: false })).toEqual([[]]);
});

test("print goes on with the first items and the count of each open batch", async () => {
  enterCopyOf("checkpoints/print");
  const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  onTestFinished(() => write.mockRestore());
  await resume(printed(inEventTime(streaming, EVENTS)));
  const lines = write.mock.calls.flatMap(([text]) => text.trimEnd().split("\n"));
  const expected = (events) => [
    expect.stringMatching(/^--- /),
    ...events.slice(0, 2).map(toText),
    ...(events.length > 2 ? [`... and ${events.length - 2} more`] : []),
  ];
  expect(lines).toEqual(expectedBatches({ expected }).flatMap(({ items }) => items));
});

describe("file outputs", () => {
  const parts = () =>
    readdirSync("out")
      .filter((name) => name.startsWith("part-"))
      .sort();
  const parquetRows = (path) => sql(`FROM '${path}'`);
  const partName = (second, number, extension) =>
    `part-20170508T2220${String(second).padStart(2, "0")}.000Z-0000${number}.${extension}`;
  const withIsoTime = (event) => ({ ...event, time: new Date(event.time).toISOString() });

  test.each([
    { name: "save-as-text", extension: "txt", fileCount: 2, read: linesOf, toRow: toText },
    {
      name: "save-as-json",
      extension: "json",
      read: linesOf,
      toRow: (event) => JSON.stringify(event),
    },
    {
      name: "save-as-parquet",
      extension: "parquet",
      read: parquetRows,
      toRow: (event) => withIsoTime(withTenths(event)),
    },
    {
      name: "save-as-inferred-parquet",
      extension: "parquet",
      read: parquetRows,
      toRow: (event) => event,
    },
  ])("$name, killed between commit and rename, writes each row once", async (output) => {
    const { name, extension, fileCount = 1, read, toRow } = output;
    enterCopyOf(`checkpoints/${name}`);
    await resume(OUTPUTS[name](inLongBatches(streaming, EVENTS)));
    const expected = {};
    for (const second of [0, 4, 8, 12, 16]) {
      for (const [index, event] of between(ON_TIME, at(second), at(second + 4)).entries()) {
        const part = partName(second, index % fileCount, extension);
        expected[part] = [...(expected[part] ?? []), toRow(event)];
      }
    }
    expect(parts()).toEqual(Object.keys(expected));
    for (const part of parts()) expect(await read(`out/${part}`)).toEqual(expected[part]);
  });

  test("an encoded row group is kept", async () => {
    enterCopyOf("checkpoints/parquet-row-group");
    await resume(ROW_GROUP.build(streaming, ROW_GROUP.rows));
    expect(await parquetRows("out/*.parquet")).toEqual(ROW_GROUP.rows);
    const [chunk] = await sql("FROM parquet_metadata('out/*.parquet') WHERE row_group_id = 0");
    expect(chunk).toMatchObject({ stats_null_count: 65_504, stats_min_value: "0" });
    expect(chunk.total_compressed_size).toBeGreaterThan(0);
  });

  test("a folder that was removed is refused", async () => {
    enterCopyOf("checkpoints/save-as-json");
    rmSync("out", { recursive: true });
    const output = OUTPUTS["save-as-json"](inLongBatches(streaming, EVENTS));
    await expect(resume(output)).rejects.toThrow("is not the folder");
  });
});

describe("inputs", () => {
  test("files are read on from their positions, and arrival time does not go back", async () => {
    enterCopyOf("checkpoints/file-feeds");
    for (const [name, { rest }] of Object.entries(FILE_FEEDS.files)) appendFileSync(name, rest);
    const [arrivals, speeds] = await resumeStreams(FILE_FEEDS.build(streaming), {
      clock: () => at(-60),
    });
    expect(arrivals).toEqual([
      { startMs: at(-1), endMs: at(2), items: ["calm", "breeze", 7, "gale", 9] },
    ]);
    expect(speeds).toEqual([
      { startMs: at(-60), endMs: at(60), items: [1.5] },
      { startMs: at(0), endMs: at(120), items: [1.5, 2.5] },
      { startMs: at(60), endMs: at(180), items: [2.5] },
    ]);
  });

  test("a scan that was cut short goes on in its batch, with the times that it saw", async () => {
    enterCopyOf("checkpoints/mid-scan");
    const [byArrival, byEventTime] = await resumeStreams(MID_SCAN.build(streaming, BEFORE), {
      clock: () => at(60),
      drain: false,
    });
    expect(byArrival).toEqual([{ startMs: at(0), endMs: at(1), items: [BEFORE.length] }]);
    expect(byEventTime).toEqual(
      [0, 1, 2, 3, 4, 5, 6, 7].map((second) => {
        const [startMs, endMs] = [at(second), at(second + 1)];
        return { startMs, endMs, items: [between(BEFORE, startMs, endMs).length] };
      }),
    );
  });

  test("a drained checkpoint reads no more", async () => {
    enterCopyOf("checkpoints/drained");
    const output = inEventTime(streaming, EVENTS).forEachBatch(() => {});
    expect(await resume(output)).toMatchObject({ items: 0 });
  });
});

test("a checkpoint refuses a pipeline with other windows", async () => {
  enterCopyOf("checkpoints/window");
  const stream = inEventTime(streaming, EVENTS).window("6s");
  await expect(resumeStreams([stream])).rejects.toThrow("start afresh with a new checkpoint");
});
