// What the server and the page say to each other. Times are ISO 8601, in UTC.
import type { ColormapName } from "../drawing/colormaps.js";
import type { WindowState } from "../summary/lake-windows.js";

export interface Look {
  readonly title: string;
  readonly unit?: string;
  readonly colormap?: ColormapName;
  readonly min?: number;
  readonly max?: number;
}

export interface Pipeline {
  readonly windowMs: number;
  readonly slideMs: number;
  readonly watermark: string | null;
  /** The input that keeps the watermark from moving on. */
  readonly heldBy: string | null;
  readonly readings: number;
  readonly missing: number;
  readonly rejected: number;
  readonly late: number;
  readonly staleWindows: number;
  readonly lastCommit: { readonly time: string; readonly durationMs: number } | null;
}

export interface StatusReply {
  readonly look: Look;
  /** Null until a stream has made the lake. */
  readonly pipeline: Pipeline | null;
  /** Changes whenever one of the latest windows does. */
  readonly revision: string;
}

export interface WindowEntry {
  readonly start: string;
  readonly end: string;
  readonly state: WindowState;
  /** Changes when the window is written again. */
  readonly revision: string;
}

export interface WindowsReply {
  readonly windows: readonly WindowEntry[];
  readonly hasEarlier: boolean;
}

export type PlaceQuery = { readonly sensor: string } | { readonly x: number; readonly y: number };

export interface HistoryRow {
  readonly start: string;
  readonly min: number;
  readonly max: number;
  readonly variability: number;
  readonly count: number;
}

export interface HistoryReply {
  readonly rows: readonly HistoryRow[];
  /** The starts of the first and last windows that were searched. */
  readonly first: string | null;
  readonly last: string | null;
}

export interface ErrorReply {
  readonly error: string;
}
