const PERIOD_MS = 5000;
const MAX_TOKENS = 12;
const TOKEN_MS = 4000;
/** A commit with this many readings makes no tiny file, so it need not wait. */
const BULK_READINGS = 10_000;

/**
 * A token bucket for commits. Each commit adds a file to the log, so a trickle is committed every five
 * seconds. One that closes a window goes at once, as long as that makes under 1,000 files an hour.
 */
export class CommitPacer {
  private tokens = MAX_TOKENS;
  private committedMs = -Infinity;
  private scanStartedMs = -Infinity;

  constructor(private readonly now: () => number) {}

  beginScan(): void {
    this.scanStartedMs = this.now();
  }

  /** Whether the scan under way has gone a whole period without a commit. */
  get isScanOverdue(): boolean {
    return this.now() - Math.max(this.committedMs, this.scanStartedMs) >= PERIOD_MS;
  }

  /** For the end of a scan. */
  allows({ closesWindow, readings }: { closesWindow: boolean; readings: number }): boolean {
    if (this.now() - this.committedMs >= PERIOD_MS) return true;
    return closesWindow && (readings >= BULK_READINGS || this.tokensNow >= 1);
  }

  committed(): void {
    this.tokens = Math.max(0, this.tokensNow - 1);
    this.committedMs = this.now();
  }

  private get tokensNow(): number {
    return Math.min(MAX_TOKENS, this.tokens + (this.now() - this.committedMs) / TOKEN_MS);
  }
}
