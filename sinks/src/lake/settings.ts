import { WindrowError } from "@windrow/core/errors";
import type { PlaceKind } from "@windrow/core/places";
import { formatDuration } from "@windrow/core/time";
import { isPartFormatName, type PartFormatName } from "@windrow/formats/encoding";
import { locate, publishFile, readWhole } from "../stores/files.js";
import type { Store } from "../stores/store.js";
import { METADATA_FOLDER, SETTINGS_PATH } from "./layout.js";

export const FORMAT_VERSION = 2;

/** What must never change in a lake's life. */
export interface LakeSettings {
  readonly windowMs: number;
  readonly slideMs: number;
  /** Of the windows. Readings are always Parquet. */
  readonly format: PartFormatName;
  readonly places: PlaceKind;
  /** The size of the cells that coordinates are snapped to. */
  readonly cell: number | null;
  /** One stream, a Kafka group with a shard for each partition, or `recompute -o`. */
  readonly writer: "stream" | "group" | "recompute";
  /** Present if the lake was made to keep a part for each window. */
  readonly partPerWindow?: true;
}

interface StoredLake {
  readonly formatVersion: number;
  readonly settings: LakeSettings;
}

const WRITERS = { stream: "no --group", group: "--group", recompute: "recompute -o" };

/** Each setting as the user gave it. */
const AS_FLAGS: readonly ((settings: LakeSettings) => string)[] = [
  ({ writer }) => WRITERS[writer],
  ({ windowMs }) => `--window ${formatDuration(windowMs)}`,
  ({ slideMs }) => `--slide ${formatDuration(slideMs)}`,
  ({ format }) => `--format ${format}`,
  ({ places }) => (places === "sensor" ? "--sensor" : "no --sensor"),
  ({ cell }) => (cell === null ? "no --cell" : `--cell ${cell}`),
];

export async function readSettings(lake: Store): Promise<LakeSettings> {
  return (await readLake(lake)).settings;
}

/** Whether a part may hold several windows, and small parts be compacted. */
export async function isPackedLake(lake: Store): Promise<boolean> {
  const { formatVersion, settings } = await readLake(lake);
  return formatVersion >= 2 && !settings.partPerWindow;
}

/** The parts of format 1 are valid in format 2, so only the version changes. */
export async function upgradeLake(lake: Store): Promise<void> {
  const { formatVersion, settings } = await readLake(lake);
  if (formatVersion < FORMAT_VERSION)
    await writeLake(lake, { formatVersion: FORMAT_VERSION, settings }, true);
}

async function readLake(lake: Store): Promise<StoredLake> {
  const stored = await findLake(lake);
  if (stored) return stored;
  throw new WindrowError(
    `${lake.location} is not a lake, since it has no ${SETTINGS_PATH}; ` +
      'give the folder that "windrow stream --out" wrote.',
  );
}

/** Makes a lake with these settings, or checks that the lake there has them. */
export async function establishLake(lake: Store, wanted: LakeSettings): Promise<void> {
  const tables = (await lake.list("")).filter(({ name }) => /^(readings|windows)$/.test(name));
  const stored = await findLake(lake);
  const found = stored?.settings;
  if (!found && tables[0]) {
    throw new WindrowError(
      `${lake.location} has ${tables[0].name}/ but no ${SETTINGS_PATH}, so what it holds is ` +
        `unknown; restore ${METADATA_FOLDER}/, or write to a new folder.`,
    );
  }
  // A lake keeps a part for each window whether or not a later run asks for it.
  const flags =
    wanted.partPerWindow && stored?.formatVersion !== 1 ? [...AS_FLAGS, layoutFlag] : AS_FLAGS;
  const asFlag = found && flags.find((describe) => describe(found) !== describe(wanted));
  if (found && !asFlag) {
    if (wanted.partPerWindow && !found.partPerWindow)
      await writeLake(lake, { ...stored, settings: wanted }, true);
    return;
  }
  // A run that failed before its first reading must not tie the next one to its flags.
  if (found && asFlag && (tables.length > 0 || found.writer === "group")) {
    throw new WindrowError(
      `${lake.location} was made with ${asFlag(found)}, but this run has ${asFlag(wanted)}; ` +
        "keep the lake's setting, or write to a new folder.",
    );
  }
  const wasWritten = await writeLake(
    lake,
    { formatVersion: FORMAT_VERSION, settings: wanted },
    found !== undefined,
  );
  if (!wasWritten) await establishLake(lake, wanted);
}

function layoutFlag({ partPerWindow }: LakeSettings): string {
  return partPerWindow ? "--part-per-window" : "no --part-per-window";
}

function writeLake(lake: Store, stored: StoredLake, replace: boolean): Promise<boolean> {
  return publishFile(lake, SETTINGS_PATH, `${JSON.stringify(stored, null, 2)}\n`, { replace });
}

async function findLake(lake: Store): Promise<StoredLake | undefined> {
  const bytes = await readWhole(lake, SETTINGS_PATH);
  if (!bytes) return undefined;
  const { formatVersion, settings } = parseLeniently(bytes.toString());
  if (formatVersion !== undefined && formatVersion > FORMAT_VERSION) {
    throw new WindrowError(
      `${lake.location} has lake format version ${formatVersion}, and this Windrow knows ` +
        `versions up to ${FORMAT_VERSION}; upgrade Windrow.`,
    );
  }
  if (formatVersion && formatVersion >= 1 && settings && isSound(settings))
    return { formatVersion, settings };
  throw new WindrowError(`${locate(lake, SETTINGS_PATH)} is damaged; restore it from a backup.`);
}

function parseLeniently(text: string): Partial<StoredLake> {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    return {};
  }
}

function isSound({ windowMs, slideMs, format, places, writer }: LakeSettings): boolean {
  return (
    [windowMs, slideMs].every((ms) => Number.isInteger(ms) && ms > 0) &&
    isPartFormatName(format) &&
    ["point", "sensor"].includes(places) &&
    writer in WRITERS
  );
}
