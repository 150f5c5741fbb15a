/** Where a run says what it is doing. Each message is one sentence. */
export interface Logger {
  info(message: string): void;
  warn(message: string): void;
  /** May be called many times a second. */
  progress?(progress: WorkProgress): void;
}

/** How far a long task has come. */
export interface WorkProgress {
  /** Such as "Reading". */
  readonly task: string;
  readonly done: number;
  readonly total: number;
  /** What is counted, in the singular, such as "byte", or "share" for a total of 1. */
  readonly unit: string;
}

export const silentLogger: Logger = { info() {}, warn() {} };

export const stderrLogger: Logger = {
  info: (message) => console.error(message),
  warn: (message) => console.error(`warning: ${message}`),
};
