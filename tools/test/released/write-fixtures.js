// Wrote `fixtures/released` with release 0.1.0 (commit be285c0):
//
//     node tools/test/released/write-fixtures.js FOLDER_OF_THE_BUILT_RELEASE
//
// Fixtures are never regenerated, since they stand for the data that users have. This script skips
// those that exist, and is kept to show how they were made. The Kafka lakes need Java 17.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { KafkaBroker } from "@windrow/testdata/kafka/broker";
import { Kafka, logLevel, Partitioners } from "kafkajs";
import * as lakes from "./lakes.js";
import * as pipelines from "./pipelines.js";

const FIXTURES = join(import.meta.dirname, "../fixtures/released");
const [releaseFolder, onlyFixture] = process.argv.slice(2);
const load = (name) => import(pathToFileURL(resolve(releaseFolder, `dist/${name}.js`)));
const [streaming, { recompute }, { sql }] = await Promise.all(
  ["streaming", "batch", "tools"].map(load),
);

/** Has this process killed as it is about to `rename` or `rm` a path that matches. */
function killBefore(call, pattern) {
  const original = fs.promises[call];
  fs.promises[call] = (...args) => {
    if (args.some((path) => pattern.test(path))) process.kill(process.pid, "SIGKILL");
    return original(...args);
  };
  syncBuiltinESMExports();
}

const stream = (options, source = "sensors") =>
  streaming.stream(source, { ...lakes.COMMON_OPTIONS, once: true, ...options });

async function writeInputs({ files }) {
  for (const { name, first, before } of files) {
    lakes.writeInput(name, first ?? (await parquetOf(before)));
  }
}

async function parquetOf(readings) {
  const rows = readings.map(
    ({ time, sensor, value }) => `(epoch_ms(${time}), '${sensor}', ${value})`,
  );
  await sql(`COPY (FROM (VALUES ${rows}) AS _(time, station, speed)) TO 'table.parquet'`);
  const bytes = fs.readFileSync("table.parquet");
  fs.rmSync("table.parquet");
  return bytes;
}

async function streamFiles(lake, options) {
  await writeInputs(lake);
  await stream({ ...lake.options, ...options });
}

function streamReadings(name, readings, options) {
  lakes.writeInput(name, readings.map(lakes.pointLine).join(""));
  return stream(options);
}

async function streamTopic(topic, { first, options }) {
  const broker = await KafkaBroker.start();
  const kafka = new Kafka({ brokers: [broker.address()], logLevel: logLevel.NOTHING });
  const admin = kafka.admin();
  const producer = kafka.producer({
    createPartitioner: Partitioners.DefaultPartitioner,
    idempotent: true,
  });
  try {
    await Promise.all([admin.connect(), producer.connect()]);
    await admin.createTopics({ topics: [{ topic, numPartitions: 2 }], waitForLeaders: false });
    await producer.send({ topic, messages: first });
    await stream(options, broker.url(topic));
  } finally {
    await Promise.all([admin.disconnect(), producer.disconnect()]);
    await broker.stop();
  }
}

const mapValues = (table, change) =>
  Object.fromEntries(Object.entries(table).map(([name, value]) => [name, change(value, name)]));

/** A run that leaves a last line with no ending for later, however old its file is. */
const WATCHING = { once: false, settle: "36500d" };

const LAKES = {
  async "named-sensors"() {
    const { files, options } = lakes.NAMED_SENSORS;
    await streamFiles(lakes.NAMED_SENSORS);
    for (const { name, isRemoved } of files) if (isRemoved) fs.rmSync(join("sensors", name));
    await stream(options);
  },
  "json-parts": () => streamFiles(lakes.JSON_PARTS),
  "own-parser": () => streamFiles(lakes.OWN_PARSER),
  killed() {
    killBefore("rename", /lake\/(readings|windows)\//);
    return streamFiles(lakes.KILLED, WATCHING);
  },
  stopped() {
    // The first thing that a run logs is the format of its first file.
    const stop = new AbortController();
    const logger = { info: () => stop.abort(), warn() {} };
    return streamFiles(lakes.STOPPED, { ...WATCHING, signal: stop.signal, logger });
  },
  async pruned() {
    const { runs, options } = lakes.PRUNED;
    await streamReadings("1.csv", runs[0], options);
    killBefore("rm", /lake\/(readings|windows)\//);
    await streamReadings("2.csv", runs[1], options);
  },
  async recomputed() {
    const { onTime, corrected, firstRange, uncorrected, secondRange, view } = lakes.RECOMPUTED;
    await streamReadings("1.csv", onTime);
    await streamReadings("2.csv", corrected);
    await recompute("lake", firstRange);
    await streamReadings("3.csv", uncorrected);
    await recompute("lake", secondRange);
    await recompute("lake", { output: "view", ...view });
  },
  async replaced() {
    await streamReadings("wind.csv", lakes.crowd(0, 2));
    await streamReadings("wind.csv", lakes.crowd(1, 3));
  },
  stray: () => streamReadings("1.csv", lakes.STRAY),
  leap: () => streamReadings("1.csv", [...lakes.LEAP.believed, ...lakes.LEAP.doubted]),
  ...mapValues(lakes.KAFKA_LAKES, (lake, topic) => () => streamTopic(topic, lake)),
};

const { BEFORE, inEventTime, inLongBatches } = pipelines;
const ignore = (batches) => batches.forEachBatch(() => {});
const run = (outputs, options) =>
  streaming.run(outputs, {
    once: true,
    checkpoint: "checkpoint",
    clock: () => pipelines.START_MS,
    ...options,
  });

const CHECKPOINTS = {
  ...mapValues(
    pipelines.PIPELINES,
    ({ build }) =>
      () =>
        run(ignore(build(inEventTime(streaming, BEFORE), streaming))),
  ),
  ...mapValues(pipelines.OUTPUTS, (save) => () => {
    killBefore("rename", /out\/part-20170508T222004/);
    return run(save(inLongBatches(streaming, BEFORE)));
  }),
  "parquet-row-group"() {
    const { build, rows, readCount } = pipelines.ROW_GROUP;
    return run(build(streaming, rows.slice(0, readCount)));
  },
  print: () => run(pipelines.printed(inEventTime(streaming, BEFORE))),
  gap: () => run(ignore(inEventTime(streaming, pipelines.GAP).window("5s"))),
  drained: () => run(ignore(inEventTime(streaming, BEFORE)), { drain: true }),
  "file-feeds"() {
    const { files, build } = pipelines.FILE_FEEDS;
    for (const [name, { first }] of Object.entries(files)) fs.writeFileSync(name, first);
    return run(build(streaming).map(ignore));
  },
  "mid-scan"() {
    const stop = new AbortController();
    function* events() {
      yield* BEFORE;
      stop.abort();
    }
    return run(pipelines.MID_SCAN.build(streaming, events()).map(ignore), { signal: stop.signal });
  },
};

const WRITERS = new Map([
  ...Object.entries(LAKES).map(([name, write]) => [`lakes/${name}`, write]),
  ...Object.entries(CHECKPOINTS).map(([name, write]) => [`checkpoints/${name}`, write]),
]);

/** Each fixture has a process of its own, since some are killed. */
function writeInNewProcess(fixture) {
  const cwd = join(lakes.WRITTEN_IN, fixture);
  fs.mkdirSync(cwd, { recursive: true });
  try {
    const args = [import.meta.filename, resolve(releaseFolder), fixture];
    const { status, signal } = spawnSync(process.execPath, args, { cwd, stdio: "inherit" });
    if (status !== 0 && signal !== "SIGKILL") throw new Error(`Cannot write ${fixture}.`);
    fs.cpSync(cwd, join(FIXTURES, fixture), { recursive: true });
    console.log(signal ? `${fixture} (killed)` : fixture);
  } finally {
    fs.rmSync(lakes.WRITTEN_IN, { recursive: true });
  }
}

if (onlyFixture) await WRITERS.get(onlyFixture)();
else {
  const missing = [...WRITERS.keys()].filter((fixture) => !fs.existsSync(join(FIXTURES, fixture)));
  for (const fixture of missing) writeInNewProcess(fixture);
}
