// A queue made of two stacks, for every key at once. It needs no inverse, so it serves min and max,
// and each pane is merged twice in its life, however long the window is.
//
//     panes    |  0 |  1 |  2 |  3 |  4 |       A key's result is front + back.
//              [--- front ----)[- back -)
//
// A pane that enters is merged into `back`. When the front runs out, the back's panes become the
// front, newest first: each adds its states to `front`, and keeps in their place what `front` was
// before. So a pane leaves by putting those back.
//
// A late pane joins the back too, though it may be older than some of the front. If it has to leave
// before the front runs out, `back` is merged afresh without it.

import { lengthened } from "@windrow/core/columns";
import type { Windowing } from "@windrow/core/time";
import { checkAggregator, checkPair } from "../argument-checks.js";
import { KeyIndex } from "../keyed/key-index.js";
import { SlotMultiset } from "../keyed/slot-multiset.js";
import { type Fold, type StateColumns, stateColumns } from "../keyed/state-columns.js";
import { inSlices, type Operator } from "../operator.js";
import {
  loadKeyedPanes,
  type StoredKeyedPane,
  type StoredKeyedPanes,
} from "../run/stored-state.js";
import { definitionOf } from "../state-definitions.js";
import { type Panes, sliding } from "./sliding.js";

export type Pair<Key, Value> = readonly [Key, Value];

/** One result for each key that has a value in the window. */
export function foldByKey<Key, Value, State, Result>(
  fold: Fold<Value, State, Result>,
  windowing: Windowing,
): Operator<Pair<Key, Value>, [Key, Result]> {
  checkAggregator(fold);
  const name = fold.width === undefined ? "an aggregate" : `a ${fold.width}-number aggregate`;
  return sliding(
    name,
    windowing,
    (saved) => {
      const columns = stateColumns(fold);
      return new KeyedPanes(columns, restore(columns, loadKeyedPanes<Key>(saved)));
    },
    definitionOf(fold),
  );
}

/** Entry `i` is a key's slot and a state. A key has several entries if its values came apart. */
interface Pane {
  readonly startMs: number;
  length: number;
  slots: Int32Array;
  states: unknown;
}

interface KeyedState<Key> {
  readonly index: KeyIndex<Key>;
  readonly inWindow: SlotMultiset;
  readonly waiting: Map<number, Pane>;
  /** Newest first. */
  readonly frontPanes: Pane[];
  /** Oldest first. */
  readonly backPanes: Pane[];
  // The rest is by slot.
  front: unknown;
  back: unknown;
  /** In all panes, waiting ones too. The key is forgotten when it has none. */
  readonly entryCounts: number[];
  readonly latestEntries: number[];
}

function restore<Key>(
  columns: StateColumns<never, unknown>,
  stored?: StoredKeyedPanes<Key>,
): KeyedState<Key> {
  const { keys = [], order = [], front = columns.empty(), back = columns.empty() } = stored ?? {};
  const waiting = new Map(Array.from(stored?.waiting ?? [], ([ms, pane]) => [ms, copyPane(pane)]));
  const frontPanes = stored?.frontPanes.map(copyPane) ?? [];
  const backPanes = stored?.backPanes.map(copyPane) ?? [];
  const entered = [...frontPanes, ...backPanes];
  const entryCounts = keys.map(() => 0);
  for (const slot of slotsIn([...entered, ...waiting.values()])) entryCounts[slot]!++;
  const inWindow = new SlotMultiset();
  // Each key is put in once more than its entries need, to list the keys in their stored order.
  for (const slot of [...order, ...slotsIn(entered)]) inWindow.put(slot);
  for (const slot of order) inWindow.take(slot);
  const index = KeyIndex.of(keys, (slot) => entryCounts[slot]! > 0);
  const bySlot = { front, back, entryCounts, latestEntries: keys.map(() => 0) };
  return { index, inWindow, waiting, frontPanes, backPanes, ...bySlot };
}

function* slotsIn(panes: readonly Pane[]): Generator<number> {
  for (const { slots, length } of panes) yield* slots.subarray(0, length);
}

function copyPane({ startMs, length, slots, states }: StoredKeyedPane): Pane & StoredKeyedPane {
  return { startMs, length, slots, states };
}

class KeyedPanes<Key, Value, Result> implements Panes<Pair<Key, Value>, [Key, Result]> {
  constructor(
    private readonly columns: StateColumns<Value, Result>,
    private readonly state: KeyedState<Key>,
  ) {}

  add(startMs: number, pairs: readonly Pair<Key, Value>[]): void {
    const { columns } = this;
    const { index, latestEntries, waiting } = this.state;
    let pane = waiting.get(startMs);
    if (!pane) {
      pane = { startMs, length: 0, slots: new Int32Array(1), states: columns.empty() };
      waiting.set(startMs, pane);
    }
    for (const pair of pairs) {
      const slot = index.slotOf(checkPair(pair)[0]);
      if (slot === latestEntries.length) this.addSlot(slot);
      const entry = latestEntries[slot]!;
      const isInPane = entry < pane.length && pane.slots[entry] === slot;
      const at = isInPane ? entry : this.addEntry(pane, slot);
      columns.add(pane.states, at, pair[1]);
    }
  }

  enter(startMs: number): void {
    const { inWindow, waiting } = this.state;
    const pane = waiting.get(startMs)!;
    waiting.delete(startMs);
    this.pushBack(pane);
    for (let entry = 0; entry < pane.length; entry++) inWindow.put(pane.slots[entry]!);
  }

  leaveBefore(timeMs: number): void {
    const { frontPanes, backPanes } = this.state;
    const isOld = (pane?: Pane) => pane !== undefined && pane.startMs < timeMs;
    while (isOld(frontPanes.at(-1))) this.popFront();
    if (!isOld(backPanes[0])) return;
    const panes = backPanes.splice(0);
    for (const pane of panes) this.clearBack(pane);
    for (const pane of panes.filter(isOld)) this.release(pane);
    const staying = panes.filter((pane) => !isOld(pane));
    if (frontPanes.length > 0) for (const pane of staying) this.pushBack(pane);
    else for (const pane of staying.reverse()) this.pushFront(pane);
  }

  *read(): Iterable<[Key, Result][]> {
    const { front, back, index, inWindow } = this.state;
    for (const slots of inSlices(inWindow.slots)) {
      yield slots.map((slot) => [index.keys[slot] as Key, this.columns.result(front, back, slot)]);
    }
  }

  save(): StoredKeyedPanes<Key> {
    const { index, inWindow, waiting, frontPanes, backPanes, front, back } = this.state;
    return {
      keys: index.keys,
      order: inWindow.slots,
      waiting: new Map(Array.from(waiting, ([ms, pane]) => [ms, copyPane(pane)])),
      frontPanes: frontPanes.map(copyPane),
      backPanes: backPanes.map(copyPane),
      front,
      back,
    };
  }

  private addSlot(slot: number): void {
    const { state, columns } = this;
    state.front = columns.start(state.front, slot);
    state.back = columns.start(state.back, slot);
    state.entryCounts.push(0);
    state.latestEntries.push(0);
  }

  private addEntry(pane: Pane, slot: number): number {
    const entry = pane.length++;
    if (entry === pane.slots.length) pane.slots = lengthened(pane.slots, pane.length);
    pane.slots[entry] = slot;
    pane.states = this.columns.start(pane.states, entry);
    this.state.entryCounts[slot]!++;
    this.state.latestEntries[slot] = entry;
    return entry;
  }

  private pushBack(pane: Pane): void {
    const { back, backPanes } = this.state;
    const { length, slots, startMs, states } = pane;
    for (let entry = 0; entry < length; entry++) {
      this.columns.merge(back, slots[entry]!, states, entry);
    }
    backPanes.splice(backPanes.findLastIndex((other) => other.startMs <= startMs) + 1, 0, pane);
  }

  private clearBack({ length, slots }: Pane): void {
    for (let entry = 0; entry < length; entry++) this.columns.start(this.state.back, slots[entry]!);
  }

  private pushFront(pane: Pane): void {
    const { front, frontPanes } = this.state;
    const { length, slots, states } = pane;
    for (let entry = length - 1; entry >= 0; entry--) {
      this.columns.merge(states, entry, front, slots[entry]!);
      this.columns.swap(states, entry, front, slots[entry]!);
    }
    frontPanes.push(pane);
  }

  private popFront(): void {
    const { front, frontPanes } = this.state;
    const pane = frontPanes.pop()!;
    const { length, slots, states } = pane;
    for (let entry = 0; entry < length; entry++) {
      this.columns.swap(states, entry, front, slots[entry]!);
    }
    this.release(pane);
  }

  private release({ length, slots }: Pane): void {
    const { entryCounts, index, inWindow } = this.state;
    for (let entry = 0; entry < length; entry++) {
      const slot = slots[entry]!;
      inWindow.take(slot);
      if (--entryCounts[slot]! === 0) index.remove(slot);
    }
  }
}
