import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, messageOf, WindrowError } from "@windrow/core/errors";
import type { FeedContext, ReceiveResult } from "./feed.js";

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 10_000;

/** How soon the system probes a silent connection, to learn that its other end has vanished. */
export const KEEP_ALIVE_MS = 30_000;

export interface Attempt extends ReceiveResult {
  /** There is nothing more to come back for. */
  readonly isFinal?: boolean;
  readonly leastPauseMs?: number;
}

/**
 * Connects again and again, pausing twice as long after each attempt that brings nothing. With
 * `once` there is one attempt, which must succeed. A `WindrowError` is never worth another.
 */
export async function keepConnected(
  name: string,
  { once, signal, logger }: FeedContext,
  attempt: () => Promise<Attempt>,
): Promise<void> {
  let pauseMs = FIRST_PAUSE_MS / 2;
  let reported: string | undefined;
  while (!signal.aborted) {
    const outcome: Attempt = await attempt().catch((error) => ({ byteCount: 0, error }));
    const { error, isFinal = false, leastPauseMs = 0 } = outcome;
    if (error instanceof WindrowError) throw error;
    const trouble = error ? `Cannot read ${name}: ${describe(error)}` : undefined;
    if (trouble && (once || isFinal)) {
      throw new WindrowError(`${trouble}; check its address and that it is up.`);
    }
    if (once || isFinal || signal.aborted) return;

    const hasBrought = outcome.byteCount > 0;
    if (trouble && (hasBrought || trouble !== reported)) logger.warn(`${trouble}; trying again.`);
    reported = trouble;
    pauseMs = hasBrought ? FIRST_PAUSE_MS : Math.min(2 * pauseMs, LONGEST_PAUSE_MS);
    await sleep(Math.max(pauseMs, leastPauseMs), undefined, { signal });
  }
}

const CAUSES: Readonly<Record<string, string>> = {
  ECONNREFUSED: "the connection was refused",
  ECONNRESET: "the connection was broken",
  ENOTFOUND: "there is no such host",
  ETIMEDOUT: "it does not answer",
};

function describe(error: unknown): string {
  return CAUSES[codeOf(error) ?? ""] ?? messageOf(error);
}
