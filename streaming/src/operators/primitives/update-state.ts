import { KeyIndex } from "../keyed/key-index.js";
import type { Operator } from "../operator.js";
import { loadKeyStates, type StoredKeyStates } from "../run/stored-state.js";
import { sourceOf } from "../state-definitions.js";
import type { Pair } from "./keyed-panes.js";

/** Gives a key's next state, or undefined to forget the key. */
export type Update<Key, Value, State> = (
  values: readonly Value[],
  state: State | undefined,
  key: Key,
) => State | undefined;

/** Reads whole batches of grouped values, in order, and gives every key's state after each. */
export function updateState<Key, Value, State>(
  update: Update<Key, Value, State>,
  expiryMs: number,
): Operator<Pair<Key, Value[]>, [Key, State]> {
  return {
    stateName: "a state for each key",
    definition: `updateStateByKey(${sourceOf(update)})`,
    start({ saved, batching }) {
      const index = new KeyIndex<Key>();
      /** By slot. `seenMs` is the end of the last batch that had a value for the key. */
      const entries = new Map<number, { state: State | undefined; seenMs: number }>();
      for (const [key, state, seenMs] of loadKeyStates<Key, State>(saved))
        entries.set(index.slotOf(key), { state, seenMs });

      /** Notes which keys have values in this batch. Gives those values by slot. */
      function admit(groups: readonly Pair<Key, Value[]>[], endMs: number): Map<number, Value[]> {
        const valuesBySlot = new Map<number, Value[]>();
        for (const [key, values] of groups) {
          const slot = index.slotOf(key);
          const entry = entries.get(slot);
          // In event time, the batch at which it would have expired may never have existed.
          const isAlive = entry && endMs - batching.intervalMs - entry.seenMs < expiryMs;
          entries.set(slot, { state: isAlive ? entry.state : undefined, seenMs: endMs });
          valuesBySlot.set(slot, values);
        }
        return valuesBySlot;
      }

      return {
        add({ endMs, items }) {
          const valuesBySlot = admit(items, endMs);
          const states: [Key, State][] = [];
          for (const [slot, entry] of entries) {
            const key = index.keys[slot] as Key;
            const values = valuesBySlot.get(slot) ?? [];
            const isExpired = endMs - entry.seenMs >= expiryMs;
            entry.state = isExpired ? undefined : update(values, entry.state, key);
            if (entry.state === undefined) {
              entries.delete(slot);
              index.remove(slot);
            } else states.push([key, entry.state]);
          }
          return [{ endMs, items: states }];
        },
        save: (): StoredKeyStates<Key, unknown> =>
          Array.from(entries, ([slot, it]) => [index.keys[slot] as Key, it.state, it.seenMs]),
      };
    },
  };
}
