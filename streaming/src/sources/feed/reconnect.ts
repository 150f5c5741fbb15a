import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, messageOf, WindrowError } from "@windrow/core/errors";
import { retry } from "@windrow/core/retry";
import type { FeedContext, ReceiveResult } from "./feed.js";

const BACKOFF = { firstPauseMs: 100, longestPauseMs: 10_000 };

const EMPTY = new Error("The attempt brought nothing.");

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
  let reported: string | undefined;
  /** Whether to connect again. It throws `EMPTY` if the attempt brought nothing. */
  const connect = async (): Promise<boolean> => {
    const outcome: Attempt = await attempt().catch((error) => ({ byteCount: 0, error }));
    const { error, isFinal = false, leastPauseMs = 0 } = outcome;
    if (error instanceof WindrowError) throw error;
    const trouble = error ? `Cannot read ${name}: ${describe(error)}` : undefined;
    if (trouble && (once || isFinal)) {
      throw new WindrowError(`${trouble}; check its address and that it is up.`);
    }
    if (once || isFinal || signal.aborted) return false;
    const hasBrought = outcome.byteCount > 0;
    if (trouble && (hasBrought || trouble !== reported)) logger.warn(`${trouble}; trying again.`);
    reported = trouble;
    if (!hasBrought && leastPauseMs === 0) throw EMPTY;
    await sleep(Math.max(BACKOFF.firstPauseMs, leastPauseMs), undefined, { signal });
    return true;
  };
  const onFailure = (error: unknown) => {
    if (error !== EMPTY) throw error;
  };
  while (!signal.aborted && (await retry(connect, { ...BACKOFF, onFailure, signal })));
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
