import type { Progress } from "@windrow/batch";
import { type Logger, stderrLogger } from "@windrow/core/logger";

const BAR_WIDTH = 30;
const ERASE_LINE = "\r\x1b[K";

/** A bar on standard error, if that is a terminal, and a logger that keeps clear of it. */
export class ProgressLine implements Logger {
  private isShown = false;

  constructor(private readonly isQuiet: boolean) {}

  readonly show = ({ phase, fraction }: Progress): void => {
    if (this.isQuiet || !process.stderr.isTTY) return;
    this.clear();
    if (fraction >= 1) return;
    const bar = "█".repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
    process.stderr.write(`${phase} ${bar} ${Math.floor(100 * fraction)}%`);
    this.isShown = true;
  };

  info(message: string): void {
    this.clear();
    if (!this.isQuiet) stderrLogger.info(message);
  }

  warn(message: string): void {
    this.clear();
    stderrLogger.warn(message);
  }

  clear(): void {
    if (this.isShown) process.stderr.write(ERASE_LINE);
    this.isShown = false;
  }
}
