import type { Windowing } from "@windrow/core/time";
import { inSlices, type Operator, SLICE_ITEMS } from "../operator.js";
import type { StoredItemPanes } from "../run/stored-state.js";
import { EACH_BATCH, type Panes, sliding } from "./sliding.js";

/** Every item of each window. */
export function windowItems<Item>(windowing: Windowing): Operator<Item, Item> {
  return sliding("the items", windowing, (saved) => itemPanes<Item>(saved, SLICE_ITEMS));
}

/** Each batch as one slice, in order of time. */
export function wholeBatches<Item>(): Operator<Item, Item> {
  return sliding("the items", EACH_BATCH, (saved) => itemPanes<Item>(saved, Infinity));
}

function itemPanes<Item>(saved: unknown, sliceItems: number): Panes<Item, Item> {
  const { waiting = new Map<number, Item[]>(), entered = new Map<number, Item[]>() } = (saved ??
    {}) as Partial<StoredItemPanes<Item>>;
  return {
    add(paneMs, items) {
      const pane = waiting.get(paneMs) ?? [];
      for (const item of items) pane.push(item);
      waiting.set(paneMs, pane);
    },
    enter(paneMs) {
      const items = waiting.get(paneMs)!;
      entered.set(paneMs, entered.get(paneMs)?.concat(items) ?? items);
      waiting.delete(paneMs);
    },
    leaveBefore(timeMs) {
      for (const paneMs of entered.keys()) if (paneMs < timeMs) entered.delete(paneMs);
    },
    *read() {
      for (const pane of entered.values()) yield* inSlices(pane, sliceItems);
    },
    save: (): StoredItemPanes<Item> => ({ waiting, entered }),
  };
}
