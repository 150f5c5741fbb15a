import type { TimeRange } from "../time/instants.js";
import type { Cells } from "./cells/cells.js";

/** Holds the extents of places, by pane and slot. Times are those at which panes start. */
export interface PaneStore {
  readonly sizeBytes: number;
  /** Adds cells that are sorted by pane. */
  addCells(cells: Cells): void;
  drop(times: TimeRange): void;
  /** The first pane with readings at or after `ms`, or Infinity. */
  firstFrom(ms: number): number;
  /** The latest time before which the panes take no more than `sizeBytes`. */
  endWithin(sizeBytes: number): number;
  /** At least as many as the slots that have readings. */
  countUsedSlots(slotCount: number): number;
  /** Moves what each slot holds to the slot that `slotOf` gives for it. */
  renumber(slotOf: (slot: number) => number): void;
}
