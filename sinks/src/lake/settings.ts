import { WindrowError } from "@windrow/core/errors";
import type { PlaceKind } from "@windrow/core/places";
import { formatDuration } from "@windrow/core/time";
import { isPartFormatName, type PartFormatName } from "@windrow/formats/encoding";
import { locate, publishFile, readWhole } from "../stores/files.js";
import type { Store } from "../stores/store.js";
import { METADATA_FOLDER, SETTINGS_PATH } from "./layout.js";

export const FORMAT_VERSION = 1;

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
  const settings = await findSettings(lake);
  if (settings) return settings;
  throw new WindrowError(
    `${lake.location} is not a lake, since it has no ${SETTINGS_PATH}; ` +
      'give the folder that "windrow stream --out" wrote.',
  );
}

/** Makes a lake with these settings, or checks that the lake there has them. */
export async function establishLake(lake: Store, wanted: LakeSettings): Promise<void> {
  const tables = (await lake.list("")).filter(({ name }) => /^(readings|windows)$/.test(name));
  const found = await findSettings(lake);
  if (!found && tables[0]) {
    throw new WindrowError(
      `${lake.location} has ${tables[0].name}/ but no ${SETTINGS_PATH}, so what it holds is ` +
        `unknown; restore ${METADATA_FOLDER}/, or write to a new folder.`,
    );
  }
  const asFlag = found && AS_FLAGS.find((describe) => describe(found) !== describe(wanted));
  if (found && !asFlag) return;
  // A run that failed before its first reading must not tie the next one to its flags.
  if (found && asFlag && (tables.length > 0 || found.writer === "group")) {
    throw new WindrowError(
      `${lake.location} was made with ${asFlag(found)}, but this run has ${asFlag(wanted)}; ` +
        "keep the lake's setting, or write to a new folder.",
    );
  }
  const text = JSON.stringify({ formatVersion: FORMAT_VERSION, settings: wanted }, null, 2);
  const replace = found !== undefined;
  const wasWritten = await publishFile(lake, SETTINGS_PATH, `${text}\n`, { replace });
  if (!wasWritten) await establishLake(lake, wanted);
}

async function findSettings(lake: Store): Promise<LakeSettings | undefined> {
  const bytes = await readWhole(lake, SETTINGS_PATH);
  if (!bytes) return undefined;
  const { formatVersion, settings } = parseLeniently(bytes.toString());
  if (formatVersion !== undefined && formatVersion > FORMAT_VERSION) {
    throw new WindrowError(
      `${lake.location} has lake format version ${formatVersion}, and this Windrow knows ` +
        `versions up to ${FORMAT_VERSION}; upgrade Windrow.`,
    );
  }
  if (formatVersion === FORMAT_VERSION && settings && isSound(settings)) return settings;
  throw new WindrowError(`${locate(lake, SETTINGS_PATH)} is damaged; restore it from a backup.`);
}

function parseLeniently(text: string): { formatVersion?: number; settings?: LakeSettings } {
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
