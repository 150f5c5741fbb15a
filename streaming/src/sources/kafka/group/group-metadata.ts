import { randomUUID } from "node:crypto";
import { WindrowError } from "@windrow/core/errors";
import { METADATA_FOLDER } from "@windrow/sinks/lake";
import { locate, publishFile, readWhole, type Store } from "@windrow/sinks/stores";

/** What the members of a group keep in the lake, beside their shards' commit logs. */
export const GROUP_FOLDER = `${METADATA_FOLDER}/group`;

/** Creates a JSON file in `GROUP_FOLDER`, whole and durably, unless one has that name. */
export async function publish(lake: Store, name: string, contents: unknown): Promise<void> {
  await publishFile(lake, `${GROUP_FOLDER}/${name}`, JSON.stringify(contents), { replace: false });
}

export async function readPublished<Contents>(lake: Store, name: string): Promise<Contents> {
  const path = `${GROUP_FOLDER}/${name}`;
  const bytes = await readWhole(lake, path);
  try {
    return JSON.parse(String(bytes));
  } catch {
    throw new WindrowError(`${locate(lake, path)} is damaged; restore it from a backup.`);
  }
}

export interface GroupMetadata {
  /** The same for every member that sees this lake, under whatever path it is mounted. */
  readonly lakeId: string;
  /** How many partitions the topic had then. */
  readonly partitionCount: number;
}

/** What the lake's first member noted, which is this one if there was none. */
export async function establishGroup(lake: Store, partitionCount: number): Promise<GroupMetadata> {
  await publish(lake, "founding.json", { lakeId: randomUUID(), partitionCount });
  return readPublished(lake, "founding.json");
}
