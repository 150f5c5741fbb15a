import type { ReadingSettings } from "../readings/reading-settings.js";
import type { Columns } from "../records/layout.js";
import { isClock } from "../values/written-times.js";
import { columnsNamed, columnsSuiting, type Role } from "./column-names.js";
import {
  cellsIn,
  columnAt,
  columnError,
  flagValue,
  isMostly,
  isNumber,
  type Sample,
  undecided,
} from "./sample.js";
import { timeColumns } from "./time-columns.js";

type Indices = readonly number[];

/** Where each role is, by position. Undefined where that is yet to be found. */
interface Choice {
  readonly time?: Indices;
  readonly x?: Indices;
  readonly y?: Indices;
  readonly sensor?: Indices;
  readonly value?: Indices;
  readonly where: Indices;
}

const MAX_TIME_COLUMNS = 8;

/** Finds each role's column by its flag, or else by the usual names or the usual order. */
export function chooseColumns(sample: Sample, settings: ReadingSettings): Columns {
  const flagged = chooseByFlags(sample, settings);
  const complete = sample.naming === "none" ? chooseByOrder : chooseByNames;
  const { time, x, y, sensor, value, where } = complete(sample, flagged);
  if (x?.length !== y?.length) {
    const [found, lacking] = x?.length ? ["x", "y"] : ["y", "x"];
    throw columnError(
      sample,
      `there is a column for ${found} but none for ${lacking}`,
      `add --${lacking} COLUMN`,
    );
  }
  const columnsAt = (indices: Indices = []) => indices.map((index) => columnAt(sample, index));
  return {
    time: columnsAt(time),
    position: [...columnsAt(x), ...columnsAt(y)],
    sensor: columnsAt(sensor)[0],
    value: columnsAt(value),
    where: columnsAt(where),
  };
}

function chooseByFlags(sample: Sample, settings: ReadingSettings): Choice {
  const find = (flag: string, wanted: string | undefined, limit = 1) =>
    wanted === undefined ? undefined : flaggedColumns(sample, flag, wanted, limit);
  return {
    time: settings.clock === "data" ? find("--time", settings.time, MAX_TIME_COLUMNS) : [],
    x: find("--x", settings.x),
    y: find("--y", settings.y),
    sensor: find("--sensor", settings.sensor),
    value: find("--value", settings.value, 2),
    where: settings.where.flatMap(({ column }) => flaggedColumns(sample, "--where", column, 1)),
  };
}

function flaggedColumns(sample: Sample, flag: string, wanted: string, limit: number): Indices {
  const isList = limit > 1 && !sample.names.includes(wanted);
  const names = isList ? wanted.split(",").map((name) => name.trim()) : [wanted];
  if (names.length > limit) {
    throw columnError(sample, `${flag} names ${names.length} columns`, `give it at most ${limit}`);
  }
  return names.map((name) => {
    const found = columnsNamed(name, sample.names);
    if (found.length === 1) return found[0]!;
    if (found.length > 1) throw undecided(sample, `"${name}"`, flag, found);
    if (/^\d+$/.test(name) && +name >= 1 && +name <= sample.names.length) return +name - 1;
    throw columnError(
      sample,
      `there is no column "${name}"`,
      `give ${flag} a name, or a position from 1`,
    );
  });
}

/** With no header, the columns that no flag claims are `time,x,y,value`, or `time,value`. */
function chooseByOrder(sample: Sample, flagged: Choice): Choice {
  const free = freeColumns(sample, flagged);
  const needed = [flagged.x, flagged.y, flagged.value].filter((role) => !role).length;
  const lacksPlace = !flagged.x && !flagged.y;
  const neededWithoutPlace = flagged.value ? 0 : 1;

  // Where readings are stamped, lines may still begin with a field where the time would be.
  const isStamped = flagged.time?.length === 0;
  const hasSpare = free.length > needed || (lacksPlace && free.length === neededWithoutPlace + 1);
  if (isStamped && hasSpare) free.shift();
  const time = flagged.time ?? free.splice(0, hasClockAfterDate(sample, free) ? 2 : 1);
  const next = (role: Indices | undefined) => role ?? free.splice(0, 1);

  if (isStamped || time.length > 0) {
    if (free.length === needed) {
      return {
        ...flagged,
        time,
        x: next(flagged.x),
        y: next(flagged.y),
        value: next(flagged.value),
      };
    }
    if (lacksPlace && free.length === neededWithoutPlace)
      return { ...flagged, time, value: next(flagged.value) };
    const isAllSaid = flagged.value && (!lacksPlace || flagged.sensor || flagged.time?.length);
    if (isAllSaid) return { ...flagged, time };
  }
  const remedy = "give positions from 1 with --time, --value and either --x and --y or --sensor";
  throw columnError(sample, "the lines are not time,x,y,value", remedy);
}

function hasClockAfterDate(sample: Sample, [first, second]: Indices): boolean {
  return (
    second !== undefined && isMostly(sample, second, isClock) && !isMostly(sample, first!, isClock)
  );
}

function chooseByNames(sample: Sample, flagged: Choice): Choice {
  const timed = {
    ...flagged,
    time: flagged.time ?? timeColumns(sample, freeNames(sample, flagged)),
  };
  const usual = (role: Role) => usualColumn(sample, role, timed);
  const isGrid = ["gridColumn", "gridRow"].every(
    (role) => columnsSuiting(role as Role, sample.names).length === 1,
  );
  const x = flagged.x ?? usual("x") ?? (isGrid ? usual("gridColumn") : undefined);
  const y = flagged.y ?? usual("y") ?? (isGrid ? usual("gridRow") : undefined);
  const isHalf = !flagged.x && !flagged.y && !(x && y);
  // With a sensor's name the position is optional, so a lone x or y is ignored.
  const isIgnored = isHalf && (flagged.sensor || isMereLetter(sample, x ?? y, timed));
  const placed = isIgnored ? timed : { ...timed, x, y };
  return { ...placed, value: flagged.value ?? valueColumn(sample, placed) };
}

/** If all times differ, a lone `x` or `y` is no coordinate, but a flag or a vector's component. */
function isMereLetter(sample: Sample, lone: Indices | undefined, { time, value }: Choice): boolean {
  const { names, rows } = sample;
  if (!lone || !/^[xy]$/i.test(names[lone[0]!]!) || (rows.length < 2 && !value)) return false;
  return new Set(rows.map((row) => time?.map((index) => row[index]).join())).size === rows.length;
}

function valueColumn(sample: Sample, taken: Choice): Indices {
  const named = usualColumn(sample, "value", taken);
  if (named) return named;
  const labels = (["station", "time"] as const).flatMap((role) =>
    columnsSuiting(role, sample.names),
  );
  const free = freeColumns(sample, taken).filter(
    (index) => sample.names[index] !== "" && !labels.includes(index),
  );
  const numeric = free.filter((index) => isMostly(sample, index, isNumber));
  const blank = free.filter((index) => cellsIn(sample, index).length === 0);
  if (numeric.length + blank.length === 1) return [...numeric, ...blank];
  const [u, v] = ["u", "v"].map((name) => columnsNamed(name, sample.names)[0]);
  const vector =
    u === undefined || v === undefined ? "" : ", or --value u,v for the vector's magnitude";
  // The first columns of numbers tend to be counters and codes, which have no fractions.
  const likeliest =
    numeric.find((index) => isMostly(sample, index, (cell) => /[.,]/.test(cell))) ?? numeric[0];
  const example =
    likeliest === undefined ? "COLUMN" : flagValue(sample, columnAt(sample, likeliest));
  throw columnError(
    sample,
    "no column is clearly the value",
    `name one, as in --value ${example}${vector}`,
  );
}

function usualColumn(sample: Sample, role: Role, taken: Choice): Indices | undefined {
  const found = columnsSuiting(role, freeNames(sample, taken));
  if (found.length > 1)
    throw undecided(sample, role === "value" ? "the value" : role, `--${role}`, found);
  return found.length === 1 ? found : undefined;
}

/** The names, with "" for those in use. A column may be both a condition and something else. */
function freeNames(sample: Sample, taken: Choice): string[] {
  const free = new Set(freeColumns(sample, { ...taken, where: [] }));
  return sample.names.map((name, index) => (free.has(index) ? name : ""));
}

function freeColumns({ names }: Sample, choice: Choice): number[] {
  const taken = Object.values(choice).flat();
  return [...names.keys()].filter((index) => !taken.includes(index));
}
