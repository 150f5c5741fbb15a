import { compactTime, shardName } from "@windrow/sinks/lake";
import type { Contents } from "@windrow/sinks/stores";
import { type Batching, batchTime, type Progress, type Slice } from "../operator.js";
import type { StoredPartFiles } from "../run/stored-state.js";
import { TimeQueue } from "../time-queue.js";
import { OutputFolder } from "./output-folder.js";
import type { Destination, Sink } from "./sink.js";

/** An unfinished file, held in memory. */
export interface FileDraft<Item> {
  add(items: readonly Item[]): void;
  /** Roughly. */
  sizeBytes(): number;
  save(): unknown;
  contents(): Contents;
}

export interface FileFormat<Item> {
  readonly extension: string;
  /** An empty draft, or one that goes on from what another's `save` gave. */
  draft(saved?: unknown): FileDraft<Item>;
}

export interface SaveOptions {
  /** Removes the parts that another run left in the folder, rather than refusing to start. */
  readonly overwrite?: boolean;
}

/** Beyond this, drafts are written out, and their batches go on in further files. */
const HELD_BYTES_LIMIT = 128 * 1024 * 1024;

/** `part-START-NUMBER.EXTENSION` for each batch that has items, and nothing for the others. */
export function partFiles<Item>(
  folder: string,
  format: FileFormat<Item>,
  { overwrite = false }: SaveOptions,
): Destination<Item> {
  return {
    name: `.${format.extension} files in ${folder}`,
    folder,
    async open({ batching, jobId, saved }) {
      const { batches = [], output } = (saved ?? {}) as Partial<StoredPartFiles>;
      const opened = await OutputFolder.claim(folder, { jobId, overwrite, saved: output });
      return new PartFileSink(opened, format, batching, batches);
    },
  };
}

interface OpenBatch<Draft> {
  readonly endMs: number;
  itemCount: number;
  fileCount: number;
  /** By partition. */
  drafts: Draft[];
}

class PartFileSink<Item> implements Sink<Item> {
  private readonly batches = new Map<number, OpenBatch<FileDraft<Item>>>();
  private readonly ends: TimeQueue;
  private heldBytes = 0;

  constructor(
    private readonly folder: OutputFolder,
    private readonly format: FileFormat<Item>,
    private readonly batching: Batching,
    saved: StoredPartFiles["batches"],
  ) {
    for (const batch of saved) {
      const drafts = batch.drafts.map((draft) => format.draft(draft));
      this.batches.set(batch.endMs, { ...batch, drafts });
      for (const draft of drafts) this.heldBytes += draft.sizeBytes();
    }
    this.ends = new TimeQueue(this.batches.keys());
  }

  async add({ endMs, items }: Slice<Item>): Promise<void> {
    if (items.length === 0) return;
    const batch = this.batches.get(endMs) ?? { endMs, itemCount: 0, fileCount: 0, drafts: [] };
    this.batches.set(endMs, batch);
    this.ends.put(endMs);
    roundRobin(items, this.batching.partitions, batch.itemCount).forEach((assigned, partition) => {
      const draft = batch.drafts[partition] ?? this.format.draft();
      batch.drafts[partition] = draft;
      const bytesBefore = draft.sizeBytes();
      draft.add(assigned);
      this.heldBytes += draft.sizeBytes() - bytesBefore;
    });
    batch.itemCount += items.length;
    if (this.heldBytes <= HELD_BYTES_LIMIT) return;
    for (const open of this.batches.values()) await this.write(open);
  }

  async advance({ completeMs, isLast }: Progress): Promise<void> {
    const { batches, ends } = this;
    while (!ends.isEmpty && (isLast || ends.oldestMs <= completeMs)) {
      await this.write(batches.get(ends.oldestMs)!);
      batches.delete(ends.take());
    }
  }

  awaitsCommit(): boolean {
    return this.folder.hasStagedFiles;
  }

  async save(): Promise<StoredPartFiles> {
    const batches = [...this.batches.values()].map(({ endMs, itemCount, fileCount, drafts }) => ({
      endMs,
      itemCount,
      fileCount,
      drafts: drafts.map((draft) => draft.save()),
    }));
    return { batches, output: await this.folder.save() };
  }

  committed(): Promise<void> {
    return this.folder.publish();
  }

  close(): Promise<void> {
    return this.folder.release();
  }

  private async write(batch: OpenBatch<FileDraft<Item>>): Promise<void> {
    const start = compactTime(batchTime(this.batching, batch.endMs).startMs);
    for (const draft of batch.drafts.filter(Boolean)) {
      this.heldBytes -= draft.sizeBytes();
      const name = `part-${start}-${shardName(batch.fileCount++)}.${this.format.extension}`;
      await this.folder.stage(name, draft.contents());
    }
    batch.drafts = [];
  }
}

/** Assigns items to partitions in turn, from `offset` on. An empty partition is a hole. */
function roundRobin<Item>(
  items: readonly Item[],
  partitionCount: number,
  offset: number,
): (readonly Item[])[] {
  if (partitionCount === 1) return [items];
  const partitions: Item[][] = [];
  for (const [at, item] of items.entries()) {
    const index = (offset + at) % partitionCount;
    partitions[index] ??= [];
    partitions[index].push(item);
  }
  return partitions;
}
