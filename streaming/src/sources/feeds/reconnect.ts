import { setTimeout as sleep } from "node:timers/promises";
import { formatDuration } from "@windrow/core/duration";
import { codeOf, messageOf, WindrowError } from "@windrow/core/errors";
import type { FeedContext, Reception } from "./feed.js";

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 10_000;

/** How soon the system probes a silent connection, to learn that its other end has vanished. */
export const KEEP_ALIVE_MS = 30_000;

export interface Attempt extends Reception {
  /** There is nothing more to come back for. */
  readonly isFinal?: boolean;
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
  let pauseMs = FIRST_PAUSE_MS;
  let reported: string | undefined;
  while (!signal.aborted) {
    const { byteCount, error, isFinal }: Attempt = await attempt().catch((error) => ({
      byteCount: 0,
      error,
    }));
    if (error instanceof WindrowError) throw error;
    const trouble = error ? describe(error) : "it closed the connection";
    if (error && (once || isFinal)) {
      throw new WindrowError(
        `Cannot read ${name}: ${trouble}; check its address and that it is up.`,
      );
    }
    if (once || isFinal || signal.aborted) return;

    if (byteCount > 0) [pauseMs, reported] = [FIRST_PAUSE_MS, undefined];
    if (trouble !== reported) {
      logger.warn(
        `Cannot read ${name}: ${trouble}; trying again, at most ${formatDuration(LONGEST_PAUSE_MS)} apart.`,
      );
    }
    reported = trouble;
    await sleep(pauseMs, undefined, { signal });
    pauseMs = Math.min(2 * pauseMs, LONGEST_PAUSE_MS);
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
