import { WindrowError } from "@windrow/core/errors";
import { DAY_MS, formatTime } from "@windrow/core/time";
import type { ColumnRef, TimeStyle } from "../records/layout.js";
import { epochUnitNamed, isDecimal, likelyUnit } from "../values/epoch-times.js";
import { COUNT_SINCE, timeReader } from "../values/times.js";
import { splitWrittenTime, type WrittenTime } from "../values/written-times.js";
import { columnsSuiting, wordsOf } from "./column-names.js";
import { printable, type Sample } from "./sample.js";

/** Spreadsheets count days from 1900. These are 1982 and 2064. */
const SERIAL_DAYS = { min: 30_000, max: 60_000 };

/** How many of an origin's first times can show that they are random. */
export const RANDOM_SAMPLE_SIZE = 32;

type Refuse = (problem: string, remedy: string) => WindrowError;

/** Works out what the sample's times leave open, and refuses where they could mean two things. */
export function inferTimeStyle(sample: Sample, columns: readonly ColumnRef[]): TimeStyle {
  if (columns.length === 0) return {};
  const texts = sample.rows.map((row) => columns.map(({ index }) => row[index] ?? "").join(" "));
  const name = columns.map((column) => column.name).join(" and ");
  const refuse: Refuse = (problem, remedy) =>
    new WindrowError(`In ${sample.origin}, ${name} ${problem}; add ${remedy}.`);
  const label = `${name} ${sample.units?.[columns[0]!.index] ?? ""}`;
  const counted = COUNT_SINCE.exec(label)?.[0];
  const numbers = texts.filter(isDecimal);
  if (2 * numbers.length > texts.length) {
    return counted ? { format: counted } : numberStyle(sample, numbers, label, refuse);
  }
  if (
    columns.length > 2 &&
    /^\d\d /.test(texts[0] ?? "") &&
    columnsSuiting("year", [columns[0]!.name]).length > 0
  ) {
    return { format: ["yy", "M", "d", "H", "m", "s"].slice(0, columns.length).join(" ") };
  }
  if (columns.length === 2) checkClockWidths(texts, refuse);
  return { order: dayMonthOrder(texts, refuse) };
}

/** Throws if times jump to and fro by hours and days, yet are too small to be real dates. */
export function refuseRandomTimes(origin: string, seconds: readonly number[]): void {
  const steps = seconds.slice(1).map((time, index) => time - seconds[index]!);
  const share = (items: readonly number[], test: (item: number) => boolean) =>
    items.filter(test).length / items.length;
  const isRandom =
    seconds.length >= 4 &&
    share(seconds, (time) => time >= 0 && time < 1e8) === 1 &&
    share(seconds, (time) => time % 10 === 0) <= 0.5 &&
    share(steps, (step) => Math.abs(step) > 3600) >= 0.75 &&
    share(steps, (step) => step < 0) >= 0.2 &&
    Math.max(...seconds) - Math.min(...seconds) > (2 * DAY_MS) / 1000;
  if (!isRandom) return;
  throw new WindrowError(
    `In ${origin}, the times look random (${seconds.slice(0, 4).join(", ")}); add --time arrival ` +
      "to stamp readings as they come, or --time-format s if these really are epoch seconds.",
  );
}

function numberStyle(sample: Sample, numbers: string[], label: string, refuse: Refuse): TimeStyle {
  const namedUnit = wordsOf(label).map(epochUnitNamed).findLast(Boolean);
  const sorted = numbers.map((text) => Number(text.replace(",", "."))).sort((a, b) => a - b);
  const unit = likelyUnit(sorted[sorted.length >> 1]!);
  const isEpochByName = wordsOf(label).some((word) => word === "epoch" || word === "unix");
  if (!isEpochByName && numbers.filter(isCompactDate).length > 0.9 * numbers.length) {
    return compactStyle(numbers.find(isCompactDate)!, refuse);
  }
  if (unit ?? namedUnit) return { unit: unit ?? namedUnit };
  const [first] = numbers;
  if (mayBeSerialDays(sample, sorted) && runLikeDays(sorted, label)) {
    const problem = `has ${first}, which may be a spreadsheet's count of days, or seconds`;
    throw refuse(problem, "--time-format excel or --time-format s");
  }
  if (wordsOf(label).includes("date") && numbers.every((text) => /^\d{4}$|^\d{6,7}$/.test(text))) {
    throw refuse(`has ${first}, which is no full date`, "--time-format, as in yyMMdd or yyyyMM");
  }
  refuseRandomTimes(sample.origin, numbers.slice(0, RANDOM_SAMPLE_SIZE).map(Number));
  return { unit: "s" };
}

/** Whether times in this range could be a spreadsheet's. Those come with names. */
export function mayBeSerialDays({ naming }: Sample, times: readonly number[]): boolean {
  const isInRange = (time: number) => time > SERIAL_DAYS.min && time < SERIAL_DAYS.max;
  return naming !== "none" && times.length > 0 && times.every(isInRange);
}

/** Days are called dates, have fractions, or go up by a day or a week. Other steps are seconds. */
function runLikeDays(sorted: readonly number[], label: string): boolean {
  return (
    columnsSuiting("date", [label]).length > 0 ||
    sorted.some((time, index) => time % 1 !== 0 || [1, 7].includes(time - sorted[index - 1]!))
  );
}

const readCompact = timeReader({ isCompact: true }, undefined);

function isCompactDate(text: string): boolean {
  return (
    /^(18|19|20)\d{6}(\d\d){0,3}$/.test(text) &&
    !/^18\d{8}$/.test(text) &&
    !Number.isNaN(readCompact(text))
  );
}

function compactStyle(example: string, refuse: Refuse): TimeStyle {
  if (example.length !== 10) return { isCompact: true };
  const [asDate, asEpoch] = [readCompact(example), +example * 1000].map(formatTime);
  const problem = `has ${example}, which may be ${asDate} or, as epoch seconds, ${asEpoch}`;
  throw refuse(problem, "--time-format yyyyMMddHH or --time-format s");
}

/** In a column of 5, 930 and 2355, the 5 is five past midnight, but alone it reads as an hour. */
function checkClockWidths(texts: readonly string[], refuse: Refuse): void {
  const odd = texts.find((text) => / (\d{3}|\d{5}|2[5-9]|[3-9]\d)$/.test(text));
  if (odd === undefined || !texts.every((text) => / \d+$/.test(text))) return;
  throw refuse(
    `has ${printable(odd)}, a time of day with no leading zeros`,
    '--time-format, as in "yyyyMMdd Hmm"',
  );
}

function dayMonthOrder(texts: readonly string[], refuse: Refuse): TimeStyle["order"] {
  const slashed = texts.filter((text) => /^\d\d?[-/ ]\d\d?[-/ ]/.test(text));
  const dates = slashed.flatMap((text) => splitWrittenTime(text.replace(/\s+/g, " ")) ?? []);
  if (2 * dates.length <= texts.length) return undefined;
  const isDayFirst = dates.some(({ first, last }) => +first! > 12 && +last! <= 12);
  const isMonthFirst = dates.some(({ first, last }) => +last! > 12 && +first! <= 12);
  // In 24/03/17 the year may come first, while 03/24/17 can be read in one way only.
  if (isDayFirst && !isMonthFirst && dates[0]!.year!.length === 4) return "day";
  if (isMonthFirst && !isDayFirst) return "month";
  const example = slashed[0]!;
  const [dayFirst, monthFirst] = ["dd/MM", "MM/dd"].map((order) =>
    patternLike(example, dates[0]!, order),
  );
  const problem = `has ${printable(example)}, where day and month cannot be told apart`;
  throw refuse(problem, `--time-format "${dayFirst}" or --time-format "${monthFirst}"`);
}

function patternLike(text: string, parts: WrittenTime, order: string): string {
  const date = `${order}/${"y".repeat(parts.year!.length)}`.replaceAll("/", /[-/ ]/.exec(text)![0]);
  const pieces = [
    parts.hour && (parts.meridiem ? " hh" : " HH"),
    parts.minute && ":mm",
    parts.second && ":ss",
    parts.fraction && ".SSS",
    parts.meridiem && " a",
    parts.offset && (text.endsWith(` ${parts.offset}`) ? " Z" : "Z"),
  ];
  return date + pieces.join("");
}
