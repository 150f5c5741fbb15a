import { isClock } from "../values/written-times.js";
import { columnsSuiting } from "./column-names.js";
import { columnError, isDate, isMostly, type Sample, undecided } from "./sample.js";

/** The column of the time, or those that together make it. Columns named "" are passed over. */
export function timeColumns(sample: Sample, names: readonly string[]): readonly number[] {
  const named = columnsSuiting("time", names);
  const dates = columnsSuiting("date", names).filter((index) =>
    isMostly(sample, index, isDateAlone),
  );
  const calendar = calendarColumns(names);
  if (calendar.length > 3 && named.every((index) => dates.includes(index))) return calendar;

  const date = dates.length === 1 ? dates : calendar.slice(0, 3);
  const clocks = [...named, ...columnsSuiting("hour", names)].filter((index) =>
    isMostly(sample, index, isClockAlone),
  );
  if (date.length > 0 && clocks.length > 0) return [...date, clocks[0]!];
  if (named.length === 0 && calendar.length > 0) return calendar;

  const written = [...names.keys()].filter((index) => isMostly(sample, index, isDate));
  const found = [named, written, columnsSuiting("lastResortTime", names)].find(
    (indices) => indices.length > 0,
  );
  if (found?.length === 1) return found;
  if (found) throw undecided(sample, "the time", "--time", found);
  const remedy = "add --time COLUMN, or --time arrival if there is none";
  throw columnError(sample, "no column looks like a time", remedy);
}

/** Year, month and day, then as many of hour, minute and second as there are. */
function calendarColumns(names: readonly string[]): number[] {
  const indices: number[] = [];
  for (const role of ["year", "month", "day", "hour", "minute", "second"] as const) {
    const index = columnsSuiting(role, names).find((found) => !indices.includes(found));
    if (index === undefined) break;
    indices.push(index);
  }
  return indices.length >= 3 ? indices : [];
}

function isDateAlone(cell: string): boolean {
  return (isDate(cell) && !cell.includes(":")) || /^\d{8}$/.test(cell);
}

function isClockAlone(cell: string): boolean {
  return isClock(cell) || /^\d{1,6}$|^\d\d?\.\d\d\.\d\d$/.test(cell);
}
