// The lakes in `fixtures/released/lakes`: how the release wrote each one, and the input that follows.
// The fixtures are never regenerated, so what a case gave the release must not change.
import { appendFileSync, mkdirSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";

/** The release stores absolute paths. Each fixture was written in a subfolder of this one. */
export const WRITTEN_IN = "/tmp/windrow-fixtures";
/** Of every input file when the release read it. */
export const MODIFIED = new Date("2017-06-02T00:00:00Z");

export const WINDOWING = { windowMs: 40_000, slideMs: 20_000 };
export const COMMON_OPTIONS = { out: "lake", window: "40s", slide: "20s", workers: 1 };

/** One sweep is one slide. The fourth is the first on 1 June, a date that reads two ways. */
export const timeOf = (sweep) => Date.parse("2017-05-31T23:59:00Z") + sweep * WINDOWING.slideMs;

/** A reading at `place` in each sweep from `firstSweep` on. */
export const series = (place, values, firstSweep = 0) =>
  values.map((value, at) => ({ time: timeOf(firstSweep + at), ...place, value }));

const iso = (time) => new Date(time).toISOString();
const dayFirst = (time) => iso(time).replace(/(\d+)-(\d+)-(\d+)T(.{8}).*/, "$3/$2/$1 $4");
const compact = (time) => iso(time).replace(/\D/g, "").slice(0, 14);
const german = (number) => number.toLocaleString("de-DE");
const utf16 = (text) => Buffer.from(text, "utf16le");
const named = (sensor) => ({ sensor, x: null, y: null });
const stationLine = ({ time, sensor, value }) => `${iso(time)},${sensor},${value}\n`;
const stationObject = ({ time, sensor, value }) =>
  JSON.stringify({ time: iso(time), station: sensor, speed: value });
export const pointLine = ({ time, x, y, value }) => `${time / 1000},${x},${y},${value}\n`;

/**
 * A file that grows. The release read `head`, a `line` for each of `before`, and `stop`.
 * The test appends `resume`, a `line` for each of `after`, and `tail`.
 */
function growing(name, readings, { readCount = 3, ...format }) {
  const { head = "", stop = "", resume = "", tail = "", line, encode = (text) => text } = format;
  const [before, after] = [readings.slice(0, readCount), readings.slice(readCount)];
  const first = encode(head + before.map(line).join("") + stop);
  const rest = encode(resume + after.map(line).join("") + tail);
  return { name, before, after, first, rest };
}

export function writeInput(name, contents) {
  mkdirSync("sensors", { recursive: true });
  writeFileSync(join("sensors", name), contents);
  utimesSync(join("sensors", name), MODIFIED, MODIFIED);
}

export function appendRest(files) {
  for (const { name, rest } of files) if (rest?.length) appendFileSync(join("sensors", name), rest);
}

const STATION_HEADER = "time,station,speed\n";
const MAST_HEADER = "Time;Station;Lon;Lat;Wind speed\nUTC;;deg;deg;m/s\n";
const MAST = { sensor: "mast", x: 8.5, y: 47.4 };

/** What is appended to each of these can be read only with the format that the release stored. */
const STATION_FILES = [
  growing("mast.csv", series(MAST, [12.3, 4.1, 7.5, 1234.5, 0.5, 9]), {
    head: `Mast 7\n${MAST_HEADER}`,
    resume: MAST_HEADER,
    tail: "01/06/2017 00:00:50;mast;8,5;47,4;1;one field too many\n",
    line: ({ time, sensor, x, y, value }) =>
      `${[dayFirst(time), sensor, german(x), german(y), german(value)].join(";")}\n`,
  }),
  growing("utf-16.tsv", series(named("Zürich"), [3.5, 2.5, 8, 1.5, 6, 4]), {
    head: "\ufeffspeed\tstation\ttime\r\n",
    line: ({ time, sensor, value }) => `${value}\t${sensor}\t${compact(time)}\r\n`,
    // It stops between the two characters of a line ending.
    stop: "\r",
    resume: "\n風速計の点検中です\r\n",
    encode: utf16,
  }),
  growing("compressed.csv.gz", series(named("gzip"), [5, 6.5, 2, 1234, 1, 3]), {
    // Longer than every part of the stored fingerprint.
    head: `station|time|speed\n${"# calibrated\n".repeat(21_000)}`,
    line: ({ time, sensor, value }) => `${sensor}|${time}|${value.toLocaleString("en-US")}\n`,
    encode: gzipSync,
  }),
  growing("lines.jsonl", series(named("lines"), [1, 7, 2.5, 8, 3, 4]), {
    line: ({ time, sensor, value }) =>
      `${JSON.stringify({ ts: time * 1000, station: sensor, wind: { speed: value } })}\n`,
  }),
  growing("array.json", series(named("array"), [2, 9, 4, 6.5, 1, 5]), {
    head: "[\n",
    line: (reading) => `${stationObject(reading)},\n`,
    tail: "]\n",
  }),
  growing("wrapped.json", series(named("wrapped"), [8, 3, 5, 2, 7.5, 6]), {
    head: '{"data": [\n',
    line: (reading) => `${stationObject(reading)},\n`,
    tail: '], "links": [{"next": null}]}\n',
  }),
  growing("pairs.log", series(named("pairs"), [4, 1, 6, 3, 9.5, 2]), {
    line: ({ time, sensor, value }) => `time=${time / 1000} station=${sensor} value=${value}\n`,
  }),
  growing("time-in-parts.csv", series(named("parts"), [3, 6, 2.5, 7, 1, 8]), {
    head: "year,month,day,hour,minute,second,station,speed\n",
    line: ({ time, sensor, value }) => `${iso(time).slice(2, 19).split(/\D/)},${sensor},${value}\n`,
  }),
  growing("header-only.csv", series(named("header"), [7, 2, 5], 3), {
    readCount: 0,
    head: "speed,time,station\n",
    line: ({ time, sensor, value }) => `${value},${iso(time)},${sensor}\n`,
  }),
  growing("mid-line.csv", series(named("mid-line"), [6, 8, 1, 4, 2, 7]), {
    head: STATION_HEADER,
    line: stationLine,
    stop: `${iso(timeOf(2))},mid-line,NA`,
    resume: "N\n",
  }),
  { name: "no-value.csv", first: `time,station\n${iso(timeOf(0))},a\n${iso(timeOf(1))},b\n` },
  { name: "table.parquet", before: series(named("parquet"), [9, 3.5, 6]) },
];

/** Removed before a second run, whose record holds only their deletion, on top of an older one. */
const ARCHIVED_FILES = [..."abcdefgh"].map((sensor) => ({
  ...growing(`archived-${sensor}.csv`, series(named(sensor), [5]), {
    head: STATION_HEADER,
    line: stationLine,
  }),
  isRemoved: true,
}));

export const NAMED_SENSORS = {
  options: { sensor: "station" },
  files: [...STATION_FILES, ...ARCHIVED_FILES],
};

export const JSON_PARTS = {
  options: { format: "json", cell: 0.5 },
  files: [
    growing("no-header.csv", series({ x: 1.5, y: 2 }, [3, 8.5, 1, 6, 2, 9]), { line: pointLine }),
    growing("spaces.txt", series({ x: 3, y: -1 }, [7, 2, 4.5, 1, 8, 5]), {
      head: "y x value time\n",
      line: ({ time, x, y, value }) => `${y}   ${x + 0.1}  ${value} ${time / 1000}\n`,
    }),
    growing("one-station.csv", series({ x: 0, y: 0 }, [5, 9, 2, 7, 3.5, 1]), {
      head: STATION_HEADER,
      line: (reading) => stationLine({ ...reading, sensor: "roof" }),
    }),
  ],
};

export const OWN_PARSER = {
  options: { parser: "sensors/parser.mjs" },
  files: [
    {
      name: "parser.mjs",
      first: `export default (line) => {
  const [value, x, y, time] = line.split("~");
  return { time, x, y, value };
};\n`,
    },
    growing("tildes.txt", series({ x: 1, y: 2 }, [4, 9, 1.5, 7, 3, 8]), {
      line: ({ time, x, y, value }) => `${value}~${x}~${y}~${iso(time)}\n`,
    }),
  ],
};

const NORTH = { sensor: "north", x: 8.55, y: 47.37 };
const SOUTH = { sensor: "south", x: 7.45, y: 46.95 };

/** The last line has no ending, so a run without `once` leaves it for later. */
const unended = (name, readings) => ({
  name,
  before: readings.slice(0, -1),
  after: readings.slice(-1),
  first: `time,station,kind,value\n${readings.map(longLines).join("").trimEnd()}`,
});

function longLines({ time, sensor, value }) {
  const written = iso(time).replace(/(\d+)-(\d+)-(\d+)T(.{8}).*/, "$4 on $3 of $2 $1");
  return `${written},${sensor},rain,0\n${written},${sensor},wind,${value}\n`;
}

/** A long table with a time pattern, and a table of locations in the source's folder. */
export const KILLED = {
  options: {
    sensor: "station",
    where: ["kind=wind"],
    timeFormat: "HH:mm:ss 'on' dd 'of' MM yyyy",
    locations: "sensors/stations.csv",
  },
  files: [
    unended("north.csv", series(NORTH, [3, 9.5, 1, 6, 2, 8])),
    growing("south.csv", series(SOUTH, [7, 2, 5, 8.5, 4, 1, 6]), {
      readCount: 5,
      head: "time,station,kind,value\n",
      line: longLines,
    }),
    {
      name: "stations.csv",
      first: "station,lon,lat\nnorth,8.55,47.37\nsouth,7.45,46.95\n",
      rest: "east,9.37,47.42\nwest,6.14,46.2\n",
    },
  ],
};

const HERE = { x: 1, y: 1 };
const steady = series(HERE, [5, 2, 8, 3, 9, 1, 7, 4]);
const unendedPoints = steady.map(pointLine).join("").trimEnd();

/** Stopped in its first scan: the file is read part-way, and no window or watermark is written. */
export const STOPPED = {
  files: [
    { name: "wind.csv", first: unendedPoints, before: steady.slice(0, 7), after: steady.slice(7) },
  ],
};

/** Keeps the windows from sweep 3 on. The second file's readings are all that those need. */
export const PRUNED = {
  options: { retain: "40s" },
  runs: [steady.slice(0, 2), steady.slice(2)],
  keptFromMs: timeOf(3),
};

/** In order: three runs with two recomputations of some windows, and a view of all the readings. */
export const RECOMPUTED = {
  onTime: steady,
  corrected: [...series(HERE, [20], 1), ...series(HERE, [30], 4)],
  firstRange: { to: timeOf(2) },
  uncorrected: series(HERE, [40], 0),
  secondRange: { from: timeOf(3), to: timeOf(4) },
  view: { window: "1m", slide: "1m", format: "json" },
};

/** `count` readings in one sweep. */
export const crowd = (sweep, count) =>
  Array.from({ length: count }, (_, x) => ({ time: timeOf(sweep), x, y: 0, value: x + 1 }));

/** Over an hour after the others, which makes it a leap. */
export const LEAP_SWEEP = 600;

/** Two readings beyond a leap are too few beside six, so the watermark has not followed them. */
export const LEAP = { believed: crowd(0, 6), doubted: crowd(LEAP_SWEEP, 2) };

/** One reading beyond a leap is never enough. */
export const STRAY = [...crowd(0, 1), ...crowd(LEAP_SWEEP, 1)];

/** Partition 0 has a header and delimited lines. Partition 1 has JSON, and is two sweeps ahead. */
const topicOf = (places) => {
  const readings = [
    series(places[0], [3, 9, 1.5, 6, 2, 8]),
    series(places[1], [7, 2, 5, 8.5, 4, 1, 6, 3]),
  ];
  const csv = ({ time, x, y, sensor = "", value }) => `${value};${y};${x};${time};${sensor}`;
  const toMessage = [csv, JSON.stringify];
  const messagesOf = (lists) =>
    lists.flatMap((list, partition) =>
      list.map((reading) => ({ partition, value: toMessage[partition](reading) })),
    );
  const [seenOnce] = series(places[2], [5]);
  const before = [[seenOnce, ...readings[0].slice(0, 4)], readings[1].slice(0, 6)];
  const after = [readings[0].slice(4), readings[1].slice(6)];
  return {
    /** A reading in partition 0 whose place is in no later message. */
    seenOnce,
    before: before.flat(),
    after: after.flat(),
    first: [{ partition: 0, value: "value;y;x;time;sensor" }, ...messagesOf(before)],
    rest: messagesOf(after),
  };
};

const POINT_TOPIC = topicOf([HERE, { x: 2, y: 5 }, { x: 3, y: 4 }]);

/** Each reads the two partitions of a topic that has the lake's name. */
export const KAFKA_LAKES = {
  kafka: { ...POINT_TOPIC, options: {} },
  "group-of-points": { ...POINT_TOPIC, options: { group: "points" } },
  "group-of-sensors": {
    ...topicOf([NORTH, SOUTH, MAST]),
    options: { group: "named", sensor: "sensor" },
  },
};
