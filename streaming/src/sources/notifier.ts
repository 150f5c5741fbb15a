/** Lets one task sleep until another wakes it. A call to `notify` with no waiter is lost. */
export class Notifier {
  private readonly sleepers = new Set<() => void>();

  notify(): void {
    for (const wake of this.sleepers) wake();
  }

  /** Resolves at the next `notify`, after `timeoutMs`, or when `signal` aborts. */
  wait(timeoutMs = Infinity, signal?: AbortSignal): Promise<void> {
    if (signal?.aborted) return Promise.resolve();
    return new Promise((resolve) => {
      const wake = () => {
        clearTimeout(timer);
        signal?.removeEventListener("abort", wake);
        this.sleepers.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, Math.min(Math.max(timeoutMs, 0), LONGEST_TIMER_MS));
      signal?.addEventListener("abort", wake);
      this.sleepers.add(wake);
    });
  }
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;
