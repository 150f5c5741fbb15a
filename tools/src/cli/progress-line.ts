import { type Logger, stderrLogger, type WorkProgress } from "@windrow/core/logger";
import { formatCount } from "@windrow/core/wording";

const BAR_WIDTH = 20;
const ERASE_LINE = "\r\x1b[K";

/** A task is shown once it has run for the first time, and then again at the second interval. */
const ON_TERMINAL = { firstMs: 500, everyMs: 100 };
const IN_LOG = { firstMs: 10_000, everyMs: 30_000 };

interface Output {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

/**
 * A logger that shows progress on standard error: a bar that other messages keep clear of on a
 * terminal, and a line now and then elsewhere.
 */
export class ProgressLine implements Logger {
  private readonly tasks = new Map<
    string,
    { startedMs: number; firstDone: number; done: number; total: number }
  >();
  private shownMs = -Infinity;
  private isShown = false;

  constructor(
    private readonly isQuiet = false,
    private readonly output: Output = process.stderr,
    private readonly now = () => performance.now(),
  ) {}

  progress(progress: WorkProgress): void {
    const { task, done, total } = progress;
    if (this.isQuiet) return;
    if (done >= total) {
      this.tasks.delete(task);
      this.clear();
      return;
    }
    const nowMs = this.now();
    const known = this.tasks.get(task);
    const isSame = known && known.total === total && known.done <= done;
    const { startedMs, firstDone } = isSame ? known : { startedMs: nowMs, firstDone: done };
    this.tasks.set(task, { startedMs, firstDone, done, total });

    const { isTTY, columns = Infinity } = this.output;
    const { firstMs, everyMs } = isTTY ? ON_TERMINAL : IN_LOG;
    if (nowMs - startedMs < firstMs || nowMs - this.shownMs < everyMs) return;
    this.shownMs = nowMs;
    const figures = describe(progress, (1000 * (done - firstDone)) / (nowMs - startedMs));
    const bar = "█".repeat(Math.round((done / total) * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
    // A line that wraps could not be erased.
    this.output.write(
      isTTY
        ? ERASE_LINE + `${task} ${bar} ${figures}`.slice(0, (columns || Infinity) - 1)
        : `${task}: ${figures}.\n`,
    );
    this.isShown = isTTY === true;
  }

  info(message: string): void {
    this.clear();
    if (!this.isQuiet) stderrLogger.info(message);
  }

  warn(message: string): void {
    this.clear();
    stderrLogger.warn(message);
  }

  clear(): void {
    if (this.isShown) this.output.write(ERASE_LINE);
    this.isShown = false;
  }
}

/** Does `work` with a progress line, which is gone before its result or failure is printed. */
export async function withProgress<Result>(
  work: (logger: ProgressLine) => Promise<Result>,
  isQuiet = false,
): Promise<Result> {
  const line = new ProgressLine(isQuiet);
  try {
    return await work(line);
  } finally {
    line.clear();
  }
}

function describe({ done, total, unit }: WorkProgress, perSecond: number): string {
  const share = `${Math.floor((100 * done) / total)}%`;
  if (perSecond <= 0) return share;
  const seconds = Math.ceil((total - done) / perSecond);
  const left = seconds < 120 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
  const round = (rate: number) =>
    rate < 100 ? rate.toPrecision(2) : formatCount(Math.round(rate));
  const rates = { byte: `${round(perSecond / 1e6)} MB/s`, share: `${round(100 * perSecond)}%/s` };
  return `${share}, ${rates[unit as keyof typeof rates] ?? `${round(perSecond)} ${unit}s/s`}, ${left} left`;
}
