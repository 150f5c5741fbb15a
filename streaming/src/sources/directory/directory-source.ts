import { WindrowError } from "@windrow/core/errors";
import { BufferPool } from "@windrow/core/pool";
import { countOf } from "@windrow/core/wording";
import { FILE_CHUNK_BYTES } from "@windrow/formats/text";
import { type FileSet, isDocument, openFileSet } from "@windrow/sinks/stores";
import type { Chunk, InputStatus, Source, SourceContext } from "../source.js";
import { FileListing, type ListedFile } from "./file-listing.js";
import { storePosition } from "./file-position.js";
import { FileRegistry } from "./file-registry.js";
import { folderFilter } from "./folder-filter.js";
import { FileChanged } from "./open-content.js";
import { readAhead } from "./read-ahead.js";
import { readFile } from "./read-file.js";
import { ReadPlanner, type ReadTask } from "./read-planner.js";
import { ReadProgress } from "./read-progress.js";
import type { ReadResult, UnreadableFile } from "./read-result.js";

/** Room for a chunk and the overlap before it. */
const BUFFER_BYTES = FILE_CHUNK_BYTES + 4096;
/** How often a scan starts over when files move under it. The next scan takes up what is left. */
const MAX_PASSES = 10;
const MAX_NAMED_REFUSALS = 5;
const MAX_REMEMBERED_MESSAGES = 10_000;

export async function openDirectorySource<Payload>(
  location: string,
  settleMs: number,
  context: SourceContext<Payload>,
): Promise<Source<Payload>> {
  const set = await openFileSet(location);
  const hasNoMatch = async () => context.positions.size === 0 && (await set.walk()).length === 0;
  if (!(await set.store.stat(""))) {
    throw new WindrowError(
      `${set.store.location} does not exist; check the path, or make the folder.`,
    );
  }
  if (set.kind === "glob" && context.once && (await hasNoMatch())) {
    throw new WindrowError(`No file matches ${location}; check the pattern.`);
  }
  const listing = new FileListing(set, await folderFilter(set, context.outputs), !context.once);
  return new DirectorySource(set, listing, settleMs, context);
}

/** A file, a folder or a glob, followed as its files are added, grown, rotated and removed. */
class DirectorySource<Payload> implements Source<Payload> {
  private readonly buffers = new BufferPool(BUFFER_BYTES);
  private readonly registry: FileRegistry;
  private readonly planner: ReadPlanner;
  private readonly notified = new Set<string>();
  private isBacklog = true;
  private hasWaited = false;
  /** The last plan was not carried out to its end. */
  private isUnfinished = true;

  constructor(
    private readonly set: FileSet,
    private readonly listing: FileListing,
    settleMs: number,
    private readonly context: SourceContext<Payload>,
  ) {
    this.registry = new FileRegistry(context.positions);
    this.planner = new ReadPlanner(set, this.registry, settleMs, context);
  }

  async *scan(): AsyncGenerator<Chunk<Payload>> {
    // File events need time to arrive, so a scan that follows no wait cannot rely on them.
    if (!this.hasWaited) this.listing.invalidate();
    this.hasWaited = false;
    for (let pass = 0; pass < MAX_PASSES && !this.context.signal.aborted; pass++) {
      const hasChanged = await this.listing.refresh();
      if (!hasChanged && !this.isUnfinished && performance.now() < this.planner.dueMs) return;
      this.isUnfinished = true;
      try {
        yield* this.readChanges();
        this.isBacklog = false;
        return;
      } catch (error) {
        if (!(error instanceof FileChanged)) throw error;
        this.listing.invalidate();
      }
    }
    if (this.context.once && !this.context.signal.aborted) {
      throw new WindrowError(
        `Files in ${this.set.store.location} keep moving as they are read; run without --once.`,
      );
    }
  }

  async wait(timeoutMs: number): Promise<void> {
    const untilDueMs = this.planner.dueMs - performance.now();
    await this.listing.wait(Math.min(timeoutMs, untilDueMs), this.context.signal);
    this.hasWaited = true;
  }

  inputs(): InputStatus[] {
    return [{ name: this.set.store.location, isCaughtUp: !this.isUnfinished }];
  }

  isExhausted(): boolean {
    return false;
  }

  async close(): Promise<void> {
    this.listing.close();
  }

  private async *readChanges(): AsyncGenerator<Chunk<Payload>> {
    const { jobs, updates } = await this.planner.plan(this.dataFiles(), this.isBacklog);
    this.registry.apply(updates);
    if (updates.size > 0) yield { positions: updates };

    const refusals: UnreadableFile[] = [];
    const sequences = jobs.map((job) => ({
      sizeBytes: job.file.sizeBytes,
      start: () => this.read(job),
    }));
    const progress = new ReadProgress(jobs, this.context.logger);
    for await (const { job, step } of readAhead(sequences, ({ step }) => step.records?.release())) {
      if (step.position.progress === "waiting") this.planner.awaitSettling(job.file);
      if (step.refusal) refusals.push(step.refusal);
      progress.note(job, step.position);
      yield this.give(job, step);
      if (this.context.signal.aborted) return;
    }
    this.report(refusals);
    this.isUnfinished = false;
  }

  private report(refusals: readonly UnreadableFile[]): void {
    // If nothing at all can be read, the fault is likelier in the flags than in the files.
    if (refusals[0] && this.isBacklog && !this.registry.hasTaken) throw refusals[0];
    for (const { message } of refusals.slice(0, MAX_NAMED_REFUSALS)) {
      this.notify("warn", `A file is set aside: ${message}`);
    }
    const moreCount = refusals.length - MAX_NAMED_REFUSALS;
    if (moreCount > 0) this.notify("warn", `The same goes for ${countOf(moreCount, "more file")}.`);
  }

  private dataFiles(): ListedFile[] {
    return [...this.listing.files.values()].filter((file) => {
      if (!isDocument(this.set, file)) return true;
      this.notify("info", `Skipping ${file.location}, which by its name is not data.`);
      return false;
    });
  }

  private async *read(job: ReadTask) {
    const { format, logger } = this.context;
    const reading = { ...job, store: this.set.store, format, buffers: this.buffers, logger };
    for await (const step of readFile(reading)) yield { job, step };
  }

  private give(
    { key, file }: ReadTask,
    { position, records, rejected }: ReadResult<Payload>,
  ): Chunk<Payload> {
    const positions = new Map([[key, storePosition(position)]]);
    this.registry.apply(positions);
    const stampMs = this.isBacklog ? Math.floor(file.modifiedMs) : Date.now();
    return {
      records: records && { ...records, input: this.set.store.location, stampMs },
      rejected,
      positions,
    };
  }

  /** Says a thing once, though every scan may find it again. */
  private notify(level: "info" | "warn", message: string): void {
    if (this.notified.has(message)) return;
    if (this.notified.size >= MAX_REMEMBERED_MESSAGES) this.notified.clear();
    this.notified.add(message);
    this.context.logger[level](message);
  }
}
