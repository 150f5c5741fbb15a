import { mapAhead } from "@windrow/core/pool";
import { type EncodedGroup, partFormat } from "@windrow/formats/encoding";
import type { StagedFile } from "@windrow/sinks/commit-log";
import { type LakeSettings, type ShardRebuild, windowSchema } from "@windrow/sinks/lake";
import type { Piece } from "./windows-job.js";

/** Small files spend their time waiting to be synced, which many can do at once. */
const FILES_AT_ONCE = 16;

type Pieces = AsyncIterator<[startMs: number, piece: Piece], undefined>;

interface Window {
  readonly startMs: number;
  readonly groups: AsyncIterable<EncodedGroup>;
}

/** Stages a file for each window. `pieces` has those of one window together. */
export async function stageWindows(pieces: Pieces, shard: ShardRebuild, settings: LakeSettings) {
  const { assemble } = partFormat(settings.format);
  const schema = windowSchema(settings.places);
  const stage = ({ startMs, groups }: Window) => shard.stage(startMs, assemble(schema, groups));
  const files: StagedFile[] = [];
  for await (const file of mapAhead(windowsOf(pieces), FILES_AT_ONCE, stage)) files.push(file);
  return files;
}

/** No window is held whole, so the next is yielded only once this one's groups have been taken. */
async function* windowsOf(pieces: Pieces): AsyncGenerator<Window> {
  let { value: next } = await pieces.next();
  async function* groupsOf(startMs: number, onTaken: () => void) {
    for (; next?.[0] === startMs; next = (await pieces.next()).value) yield next[1].group;
    onTaken();
  }
  while (next) {
    const [startMs] = next;
    let onTaken = () => {};
    const taken = new Promise<void>((resolve) => {
      onTaken = resolve;
    });
    yield { startMs, groups: groupsOf(startMs, onTaken) };
    await taken;
  }
}
