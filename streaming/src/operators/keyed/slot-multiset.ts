/** Counts how often each slot has been put in, and lists those that are in at all. */
export class SlotMultiset {
  readonly slots: number[] = [];
  private readonly counts: number[] = [];
  private readonly places: number[] = [];

  put(slot: number): void {
    const { counts, places, slots } = this;
    while (counts.length <= slot) {
      counts.push(0);
      places.push(0);
    }
    if (counts[slot]!++ === 0) places[slot] = slots.push(slot) - 1;
  }

  take(slot: number): void {
    const { counts, places, slots } = this;
    if (--counts[slot]! > 0) return;
    const last = slots.pop()!;
    if (last === slot) return;
    slots[places[slot]!] = last;
    places[last] = places[slot]!;
  }
}
