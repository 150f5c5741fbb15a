// The ways to write a date and time that need no --time-format.
import { OFFSET, type TimeParts } from "./calendar.js";

const YEAR = String.raw`(?<year>\d{4})`;
const ANY_YEAR = String.raw`(?<year>\d{4}|\d\d)`;
const MONTH = String.raw`(?<month>\d\d?)`;
const MONTH_NAME = String.raw`(?<month>(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*)\.?`;
const DAY = String.raw`(?<day>\d\d?)`;
const WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?";
const SECONDS = String.raw`(?<second>\d\d?)(?:[.,](?<fraction>\d+))?`;
const CLOCK = String.raw`(?<hour>\d\d?)(?:[:. -](?<minute>\d\d?)(?:[:. -]${SECONDS})?)?`;
const ISO_CLOCK = String.raw`(?<hour>\d\d?):(?<minute>\d\d)(?::${SECONDS})?`;
const COMPACT_CLOCK = String.raw`(?<hour>\d\d)(?<minute>\d\d)(?:(?=\d\d)${SECONDS})?`;
const MERIDIEM = String.raw`(?: ?(?<meridiem>[ap])\.?m\.?)?`;
const ZONE = String.raw`(?: ?(?<offset>${OFFSET})(?: UTC|\[[\w/+-]+\])?)?`;

const DATES = [
  `${YEAR}[-/. ]${MONTH}[-/. ]${DAY}`,
  String.raw`${YEAR}(?<month>\d\d)(?<day>\d\d)`,
  String.raw`${DAY}\.${MONTH}\.${ANY_YEAR}`,
  String.raw`(?<first>\d\d?)[-/ ](?<last>\d\d?)[-/ ]${ANY_YEAR}`,
  `${WEEKDAY}${DAY}[-/. ]{0,2}${MONTH_NAME}[-/ ]?${ANY_YEAR}`,
  `${WEEKDAY}${MONTH_NAME}[-/ ]${DAY},?[-/ ]${YEAR}`,
  `${YEAR}[-/ ]${MONTH_NAME}[-/ ]${DAY}`,
];

/** Each list is tried in order: the offset in 10:00-05 would otherwise pass for seconds. */
const FORMS = [
  ...DATES.map((date) => [
    `${date}(?:(?:[T_:]|,? )${ISO_CLOCK}${MERIDIEM})?${ZONE}`,
    `${date}[T_ -]${COMPACT_CLOCK}${ZONE}`,
    `${date}[T_ -]${CLOCK}${MERIDIEM}${ZONE}`,
  ]),
  [String.raw`${YEAR}(?<month>\d\d)(?<day>\d\d)(?:${COMPACT_CLOCK})${ZONE}`],
  [String.raw`${YEAR}(?<month>\d\d)(?<day>\d\d)(?<hour>\d\d)${ZONE}`],
  [`${WEEKDAY}${MONTH_NAME} ${DAY} ${ISO_CLOCK}${ZONE} ${YEAR}`],
  [String.raw`${YEAR}-(?<month>\d\d)`],
].map((forms) => forms.map((form) => new RegExp(`^${form}$`, "i")));

/** No text fits two lists, so the one that fitted last may be tried first. */
let lastFitting = 0;

/** In 01/02/2017, either of `first` and `last` may be the day. */
export type WrittenTime = TimeParts & { readonly first?: string; readonly last?: string };

/** Takes apart text with single spaces. The parts may still make no real time. */
export function splitWrittenTime(text: string): WrittenTime | undefined {
  if (text.length < 6 || !/\d\d/.test(text)) return undefined;
  for (let tried = 0; tried < FORMS.length; tried++) {
    const index = (lastFitting + tried) % FORMS.length;
    for (const form of FORMS[index]!) {
      const match = form.exec(text);
      if (!match) continue;
      lastFitting = index;
      return match.groups;
    }
  }
  return undefined;
}

/** Whether text is a time of day alone. */
export function isClock(text: string): boolean {
  return /^\d\d?:\d\d/.test(text);
}
