import { createHash, randomUUID } from "node:crypto";
import { deserialize, serialize } from "node:v8";
import { messageOf, WindrowError } from "@windrow/core/errors";
import type { Json } from "@windrow/core/json";
import type { Logger } from "@windrow/core/logger";
import { parseJson } from "@windrow/formats/syntax";
import { CommitLog, lockWriter, type WriterLock } from "@windrow/sinks/commit-log";
import { commitName } from "@windrow/sinks/lake";
import { locate, openStore, publishFile, readWhole } from "@windrow/sinks/stores";
import type { Positions } from "../../sources/source.js";
import { CHECKPOINT_VERSION } from "./stored-state.js";

const LOG_FOLDER = "log";
/** A file of its own, so that a user who knows that a change is harmless can delete it. */
const DEFINITIONS_PATH = "definitions.json";
const START_AFRESH = "or start afresh with a new checkpoint";

type States = Readonly<Record<"readers" | "steps" | "sinks", unknown[]>>;

export interface Snapshot {
  readonly isDrained: boolean;
  /** Those that have changed, for each reader. */
  readonly positions: readonly Positions[];
  readonly states: States;
}

interface StoredSummary {
  readonly version: number;
  readonly jobId: string;
  readonly outline: readonly string[];
  readonly isDrained?: boolean;
  readonly stateFile?: { readonly path: string; readonly sha256: string };
}

/** A commit log that holds the sources' positions, and names one file with all other state. */
export class Checkpoint {
  private constructor(
    private readonly log: CommitLog<StoredSummary>,
    private readonly lock: WriterLock,
    private readonly states: States | undefined,
  ) {}

  /** `outline` lists what the state depends on, and must be the same in every run. */
  static async open(
    location: string,
    outline: readonly string[],
    definitions: readonly string[],
    logger: Logger,
  ): Promise<Checkpoint> {
    const store = openStore(location);
    const lock = await lockWriter(store, "pipeline");
    try {
      const log = await CommitLog.claim<StoredSummary>(store, LOG_FOLDER);
      // A run that failed before it had any state must not tie the next one to its outline.
      if (log.summary?.stateFile) checkFits(log.summary, outline, store.location);
      else {
        const jobId = log.summary?.jobId ?? randomUUID();
        await log.commit({ summary: { version: CHECKPOINT_VERSION, jobId, outline } });
      }
      await settleDefinitions(log, definitions, logger);
      return new Checkpoint(log, lock, await readStates(log));
    } catch (error) {
      await lock.release();
      throw error;
    }
  }

  get location(): string {
    return this.log.store.location;
  }

  get jobId(): string {
    return this.log.summary!.jobId;
  }

  get isResumed(): boolean {
    return this.states !== undefined;
  }

  get isDrained(): boolean {
    return this.log.summary!.isDrained === true;
  }

  positionsOf(reader: number): Positions {
    const prefix = `${reader}:`;
    const own = [...this.log.state].filter(([key]) => key.startsWith(prefix));
    return new Map(own.map(([key, position]) => [key.slice(prefix.length), position]));
  }

  /** Each can be taken once, so that none is kept in memory beyond its use. */
  takeState(kind: keyof States, at: number): unknown {
    return this.states?.[kind].splice(at, 1, undefined)[0];
  }

  async commit({ isDrained, positions, states }: Snapshot): Promise<void> {
    const { log } = this;
    const bytes = encode(states);
    const path = `state/${commitName(log.nextNumber)}.bin`;
    const changes = new Map<string, Json>();
    for (const [reader, changed] of positions.entries()) {
      for (const [key, position] of changed) changes.set(`${reader}:${key}`, position);
    }
    const earlier = log.summary!;
    await log.commit({
      summary: {
        ...earlier,
        version: CHECKPOINT_VERSION,
        isDrained,
        stateFile: { path, sha256: digestOf(bytes) },
      },
      changes,
      files: [await log.stage(path, [bytes])],
      removals: earlier.stateFile ? [earlier.stateFile.path] : [],
    });
  }

  close(): Promise<void> {
    return this.lock.release();
  }
}

function checkFits(summary: StoredSummary, outline: readonly string[], location: string): void {
  if (summary.version > CHECKPOINT_VERSION) {
    throw new WindrowError(
      `${location} has checkpoint format ${summary.version}, and this Windrow has ` +
        `${CHECKPOINT_VERSION}; use the release that made it, ${START_AFRESH}.`,
    );
  }
  for (let at = 0; at < Math.max(outline.length, summary.outline.length); at++) {
    const [before = "nothing more", now = "nothing more"] = [summary.outline[at], outline[at]];
    if (before === now) continue;
    throw new WindrowError(
      `The checkpoint ${location} was made by a pipeline with ${before}, where this one has ` +
        `${now}; undo the change, ${START_AFRESH}.`,
    );
  }
}

/** Refuses definitions other than those that made the state. Where none are kept, it keeps these. */
async function settleDefinitions(
  { store, summary }: CommitLog<StoredSummary>,
  definitions: readonly string[],
  logger: Logger,
): Promise<void> {
  const digests = definitions.map((text) => ({
    start: text.slice(0, 80),
    sha256: digestOf(Buffer.from(text)),
  }));
  const text = `${JSON.stringify(digests, null, 2)}\n`;
  const kept = summary?.stateFile && (await readWhole(store, DEFINITIONS_PATH))?.toString();
  if (kept === text) return;
  if (kept) {
    const before: Partial<typeof digests> = Array.from(
      (parseJson(Buffer.from(kept).toString("latin1")) as typeof digests) ?? [],
    );
    const at = Math.max(
      0,
      digests.findIndex(({ sha256 }, index) => sha256 !== before[index]?.sha256),
    );
    throw new WindrowError(
      `The state in ${store.location} was made by ${before[at]?.start ?? "other functions"}, where this pipeline has ` +
        `${digests[at]?.start ?? "none"}; undo the change, ${START_AFRESH}. If the state means what it did, delete ${locate(store, DEFINITIONS_PATH)}.`,
    );
  }
  if (summary?.stateFile && definitions.length > 0) {
    logger.warn(
      `${store.location} does not say which aggregators and functions made its state, so those of this run are trusted.`,
    );
  }
  await publishFile(store, DEFINITIONS_PATH, text);
}

async function readStates({
  store,
  summary,
}: CommitLog<StoredSummary>): Promise<States | undefined> {
  if (!summary?.stateFile) return undefined;
  const { path, sha256 } = summary.stateFile;
  const bytes = await readWhole(store, path);
  if (bytes && digestOf(bytes) === sha256) return deserialize(bytes);
  throw new WindrowError(
    `${locate(store, path)} is ${bytes ? "damaged" : "missing"}; restore it, ${START_AFRESH}.`,
  );
}

function encode(states: States): Buffer {
  try {
    return serialize(states);
  } catch (error) {
    throw new WindrowError(
      `The pipeline's state cannot go into a checkpoint (${messageOf(error)}); ` +
        "keep only plain data in items and states.",
    );
  }
}

function digestOf(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("hex");
}
