import type { Json } from "@windrow/core/json";
import type { Logger } from "@windrow/core/logger";
import type { Format } from "@windrow/formats/text";

/** Where a source stands in each of its files or partitions. Only the source knows the meaning. */
export type Positions = ReadonlyMap<string, Json>;

/** Where a record came from: `{ file, line }`, `{ topic, partition, offset }` and so on. */
export type Origin = Readonly<Record<string, string | number>>;

/** Whole records from one input. */
export interface Records<Payload> {
  /** The input whose clock these records move. */
  readonly input: string;
  readonly payload: Payload;
  /** When they arrived or were stamped: one time for all, or one for each line of the payload. */
  readonly stampMs: number | Float64Array;
  /** `line` counts from 0 at the payload's first line. */
  originOf(line: number): Origin;
  /** Gives the payload's memory back. Called once, when nothing reads it any more. */
  release(): void;
}

/** One step forward. Chunks must be committed in the order they were given. */
export interface Chunk<Payload> {
  /** Absent where only positions change, as when a file is renamed or removed. */
  readonly records?: Records<Payload>;
  /** What the source itself could not use, such as the rest of a line that was already read. */
  readonly rejected?: readonly { origin: Origin; text: string; reason: string }[];
  /** The positions that change, each just past this chunk. Null forgets one. */
  readonly positions: Positions;
}

/** A directory, a connection or a partition. */
export interface InputStatus {
  readonly name: string;
  /** Nothing was left to read when the last scan ended. */
  readonly isCaughtUp: boolean;
  /** Given only for an input that another process reads, and as that process sees it. */
  readonly remote?: { readonly latestMs: number | null; readonly isIdle: boolean };
}

export interface Source<Payload> {
  /**
   * What is there now, past all that earlier scans gave. It ends without waiting for more, except
   * that with `once` it covers all there is to read. The watermark moves only between scans.
   */
  scan(): AsyncIterable<Chunk<Payload>>;
  /** Resolves when a scan may find more, after `timeoutMs`, or when the run is stopped. */
  wait(timeoutMs: number): Promise<void>;
  /** The inputs there are now. One that is gone for good is left out. */
  inputs(): readonly InputStatus[];
  /** True once no scan can give more, as at the end of standard input. */
  isExhausted(): boolean;
  /** Is given the positions that a commit has just made durable: those that changed, and no others. */
  committed?(changed: Positions): Promise<void>;
  close(): Promise<void>;
}

export interface SourceContext<Payload> {
  readonly format: Format<Payload>;
  /** As last committed. Reading resumes there. */
  readonly positions: Positions;
  /** There will be one scan only. */
  readonly once: boolean;
  /** Folders that this run writes, which the source must not read. */
  readonly outputs: readonly string[];
  /** Stops the run. A scan then gives what it could not read again, and ends. */
  readonly signal: AbortSignal;
  readonly logger: Logger;
}

/** A source that is described and checked, but not yet open. */
export type SourceOpener = <Payload>(context: SourceContext<Payload>) => Promise<Source<Payload>>;
