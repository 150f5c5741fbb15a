import type { Logger } from "@windrow/core/logger";
import type { Origin } from "../../sources/source.js";

export interface RunOptions {
  /** Reads what is there and ends. In arrival time, all of it is one batch. */
  readonly once?: boolean;
  /** A folder that keeps positions, windows and state, so that the next run goes on from there. */
  readonly checkpoint?: string;
  /**
   * Closes the open windows when the input ends, which is the end of the checkpoint too.
   * A run without a checkpoint always does so, since nothing could resume them.
   */
  readonly drain?: boolean;
  /** Stops the run in good order. */
  readonly signal?: AbortSignal;
  /** By default, warnings go to standard error. */
  readonly logger?: Logger;
  /** Arrival time, in epoch milliseconds. `Date.now` by default. */
  readonly clock?: () => number;
  onRejected?(rejection: Rejection): void;
  /** Is given each item whose event time lies in a batch that is already complete. */
  onLate?(item: unknown): void;
}

export interface Rejection {
  /** The line, or the item that an operator could not use. */
  readonly item: unknown;
  readonly reason: string;
  readonly origin?: Origin;
}
