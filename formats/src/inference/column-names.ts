// The usual names of columns. Each role has tiers, and the first tier with a match decides.
import type { ReadingSettings } from "../readings/reading-settings.js";

type Tier = (name: Name) => boolean;

interface Name {
  /** In lower case, with no unit in brackets and no marks: `Wind_Speed (m/s)` is `windspeed`. */
  readonly key: string;
  readonly words: readonly string[];
}

/** More words than this make a sentence. */
const MAX_NAME_WORDS = 6;

const named = (list: string): Tier => {
  const keys = new Set(list.split(" "));
  return ({ key }) => keys.has(key);
};

const having = (list: string): Tier => {
  const wanted = new Set(list.split(" "));
  return ({ words }) => words.length <= MAX_NAME_WORDS && words.some((word) => wanted.has(word));
};

const TIERS = {
  time: [
    named("time timestamp datetime validtime valid eventtime ts epoch unixtime zeit hora heure"),
    named("date datum fecha yyyymmdd"),
    having("time timestamp datetime tmstamp date datum epoch"),
  ],
  date: [named("date datum fecha day yyyymmdd"), having("date datum")],
  /** Too common as a temperature to be trusted before a look at the data. */
  lastResortTime: [named("t utc dt when")],
  x: [
    named("x"),
    named("lon lng long longitude easting"),
    named("xcoord xcoordinate coordx gridx cellx posx xpos ix geometrycoordinates0 coordinates0"),
    having("lon lng longitude easting"),
  ],
  y: [
    named("y"),
    named("lat latitude northing"),
    named("ycoord ycoordinate coordy gridy celly posy ypos iy geometrycoordinates1 coordinates1"),
    having("lat latitude northing"),
  ],
  /** These count only as a pair. */
  gridColumn: [named("col column i")],
  gridRow: [named("row j")],
  value: [
    named("value val reading wert valeur valor"),
    named("speed windspeed wspd ws windvelocity velocity wind windspd sknt"),
    having("value speed windspeed wspd velocity"),
    having("ws"),
  ],
  station: [
    named("station stationid stationname stid stn sensor sensorid site siteid device deviceid"),
    named("node nodeid turbine turbineid turbid buoy location locationid vsn"),
    having("station stations sensor site device turbine"),
    named("host hostname entityid mac macaddress deveui serialnumber logger loggerid icao city"),
  ],
  measurement: [named("parameter param variable measurement metric element quantity field name")],
  year: [named("year yyyy yy yr")],
  month: [named("month mm mo mon")],
  day: [named("day dd dy")],
  hour: [named("hour hh hr hhmm")],
  minute: [named("minute min mm mn mi")],
  second: [named("second sec ss")],
} satisfies Record<string, Tier[]>;

export type Role = keyof typeof TIERS;

/** The positions of the columns whose names best suit a role. */
export function columnsSuiting(role: Role, names: readonly string[]): readonly number[] {
  const key = `${role} ${JSON.stringify(names)}`;
  if (!knownSuiting.has(key)) {
    if (knownSuiting.size === MAX_KNOWN_HEADERS) knownSuiting.clear();
    knownSuiting.set(key, findSuiting(role, names));
  }
  return knownSuiting.get(key)!;
}

/** The files of an archive all have one header. */
const knownSuiting = new Map<string, number[]>();
const MAX_KNOWN_HEADERS = 256;

function findSuiting(role: Role, names: readonly string[]): number[] {
  const forms = formsOf(names);
  for (const tier of TIERS[role]) {
    for (const form of forms) {
      const found = indicesWhere(form, tier);
      if (found.length > 0) return found;
    }
  }
  return [];
}

/** The positions of the columns that a user may mean by `wanted`, from the closest reading of it. */
export function columnsNamed(wanted: string, names: readonly string[]): number[] {
  const { key } = nameOf(wanted);
  const attempts = [
    () => indicesWhere(names, (name) => name === wanted),
    () => indicesWhere(names, (name) => name.toLowerCase() === wanted.toLowerCase()),
    ...formsOf(names).map(
      (form) => () => indicesWhere(form, (name) => key !== "" && name.key === key),
    ),
  ];
  return attempts.reduce<number[]>((found, attempt) => (found.length > 0 ? found : attempt()), []);
}

/** How many of the columns that a run needs these names have: the sign of a header. */
export function countRoles(names: readonly string[], settings: ReadingSettings): number {
  const flags = [settings.time, settings.x, settings.y, settings.sensor, settings.value];
  const wanted = [...flags, ...settings.where.map(({ column }) => column)]
    .flatMap((flag) => flag?.split(",") ?? [])
    .filter((name) => !/^\d+$/.test(name));
  const roles: Role[] = ["time", "year", "x", "y", "value", "station"];
  return new Set([
    ...wanted.flatMap((name) => columnsNamed(name.trim(), names).slice(0, 1)),
    ...roles.flatMap((role) => columnsSuiting(role, names).slice(0, 1)),
  ]).size;
}

/** All the words of a name, those in brackets too, in lower case. */
export function wordsOf(name: string): string[] {
  const spaced = name.normalize().replace(/([a-z])([A-Z])/g, "$1 $2");
  return spaced.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}

const knownForms = new WeakMap<readonly string[], Name[][]>();

/** Each name whole, and then as the last key of its path, unless that passes through an array. */
function formsOf(names: readonly string[]): Name[][] {
  const lastKey = (path: string) => (/\.\d+\./.test(path) ? "" : path.replace(/.*\./, ""));
  const whole = (path: string) =>
    /\.\d+\./.test(path) ? { ...nameOf(path), words: [] } : nameOf(path);
  const forms = knownForms.get(names) ?? [names.map(whole), names.map(lastKey).map(nameOf)];
  knownForms.set(names, forms);
  return forms;
}

/** A folder of many small files has the same few names in each. */
const knownNames = new Map<string, Name>();
const MAX_KNOWN_NAMES = 100_000;

function nameOf(text: string): Name {
  if (!knownNames.has(text)) {
    if (knownNames.size === MAX_KNOWN_NAMES) knownNames.clear();
    const words = wordsOf(text.replace(/(?<=\S)\s*[([].*$/s, ""));
    knownNames.set(text, { key: words.join(""), words });
  }
  return knownNames.get(text)!;
}

function indicesWhere<Item>(items: readonly Item[], test: (item: Item) => boolean): number[] {
  const indices: number[] = [];
  for (let index = 0; index < items.length; index++) if (test(items[index]!)) indices.push(index);
  return indices;
}
