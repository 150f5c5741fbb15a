// Signs that times, which are read as UTC for want of an offset, are some place's local ones.

import { type ReadingSettings, timeStyleUnder } from "../readings/reading-settings.js";
import type { ColumnMapping } from "../records/layout.js";
import { timeReader } from "../values/times.js";
import { printable, type Sample } from "./sample.js";

const ABBREVIATION = /\b(LST|[CEMP][SD]T|[CE]ES?T|MES?Z|BST|IST|JST|KST|AES?T|AEDT|NZ[SD]T)\b/;
const OFFSET = /\b(GMT|UTC) ?[+-] ?(0?[1-9]|00:?[1-9])[\d:]*/i;
const PLACE = /\b(Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific|US)\/[A-Z][\w/]+/;
const LOCAL_TIME = /local[ _](standard[ _])?time|ortszeit/i;
/** A key, such as `Time zone`, whatever value follows it. */
const ZONE_KEY = /(?<![a-z])(time[ _-]?zone|zeitzone|tz|(utc|gmt)[ _-]?offset)(?![a-z])/i;
const UTC = /(?<![a-z])(UTC|GMT)(?![ _-]?offset|[a-z])|(zone|tz|offset)\W+(Z\b|0[0:.]*(?![\d:.]))/i;

const REMEDY = "read as UTC; add --timezone to change that.";

export interface ZoneVerdict {
  readonly warning?: string;
  /** Neither the times, nor their column, nor a flag says what zone they are in. */
  readonly isZoneUnstated: boolean;
}

/** Looks at the times, and at the name and units of their column. */
export function judgeZone(
  sample: Sample,
  mapping: ColumnMapping,
  settings: ReadingSettings,
): ZoneVerdict {
  if (settings.timezone !== undefined || !hasWallTimes(sample, mapping, settings)) {
    return { isZoneUnstated: false };
  }
  const label = mapping.columns.time
    .map(({ name, index }) => `${name} ${sample.units?.[index] ?? ""}`)
    .join(" ");
  const zone = firstMatch(label, [PLACE, OFFSET, /local/i]) ?? abbreviationIn(label);
  if (zone === undefined) return { isZoneUnstated: !UTC.test(label) };
  const warning = `The time's column says "${printable(zone)}", but its times are ${REMEDY}`;
  return { warning, isZoneUnstated: false };
}

/** A warning if `metadata`, the text above the records, speaks of a zone other than UTC. */
export function zoneInMetadata(metadata: string): string | undefined {
  const zone =
    firstMatch(metadata, [PLACE, OFFSET, ABBREVIATION, LOCAL_TIME]) ??
    (UTC.test(metadata) ? undefined : firstMatch(metadata, [ZONE_KEY]));
  return zone && `The text above the readings says "${printable(zone)}", but times are ${REMEDY}`;
}

/** Whether `--timezone` would change any of the first times. */
function hasWallTimes(
  { rows }: Sample,
  { columns, time }: ColumnMapping,
  settings: ReadingSettings,
): boolean {
  let isZoneAsked = false;
  const readTime = timeReader(timeStyleUnder(settings, time), (wallMs) => {
    isZoneAsked = true;
    return wallMs;
  });
  for (const row of rows.slice(0, 3))
    readTime(columns.time.map(({ index }) => row[index]).join(" "));
  return isZoneAsked;
}

/** A column's name may be in any case, as in `time_cet`. In prose, "est" and "ist" are words. */
function abbreviationIn(label: string): string | undefined {
  return ABBREVIATION.exec(label.toUpperCase().replaceAll("_", " "))?.[0];
}

function firstMatch(text: string, patterns: readonly RegExp[]): string | undefined {
  return patterns.map((pattern) => pattern.exec(text)?.[0]).find(Boolean);
}
