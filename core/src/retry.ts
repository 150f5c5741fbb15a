import { setTimeout as sleep } from "node:timers/promises";

export interface RetryPolicy {
  /** The first pause, which doubles up to the longest. */
  readonly firstPauseMs: number;
  readonly longestPauseMs: number;
  /** Told of each failure, and of how long ago the first was. It throws to give up. */
  onFailure(error: unknown, sinceMs: number): void;
  /** Ends a pause, with an error. */
  readonly signal?: AbortSignal;
}

/**
 * Repeats `attempt` until it succeeds, with exponential backoff. Each pause is shortened by up to a
 * half at random, so that clients that failed together do not all come back together.
 */
export async function retry<Result>(
  attempt: () => Promise<Result>,
  policy: RetryPolicy,
): Promise<Result> {
  let firstFailureMs: number | undefined;
  for (
    let pauseMs = policy.firstPauseMs;
    ;
    pauseMs = Math.min(2 * pauseMs, policy.longestPauseMs)
  ) {
    try {
      return await attempt();
    } catch (error) {
      firstFailureMs ??= performance.now();
      policy.onFailure(error, performance.now() - firstFailureMs);
    }
    await sleep(pauseMs * (1 - Math.random() / 2), undefined, { signal: policy.signal });
  }
}
