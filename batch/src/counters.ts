/** Sums a job's counters. */
export class CounterTotals {
  private readonly groups = new Map<string, Map<string, number>>();

  add(group: string, name: string, amount: number): void {
    if (!Number.isSafeInteger(amount)) {
      throw new TypeError(`a counter grows by a whole number, not by ${amount}`);
    }
    const totals = this.groups.get(group) ?? new Map<string, number>();
    if (totals.size === 0) this.groups.set(group, totals);
    totals.set(name, (totals.get(name) ?? 0) + amount);
  }

  addAll(counters: Counters): void {
    for (const [group, totals] of Object.entries(counters)) {
      for (const [name, amount] of Object.entries(totals)) this.add(group, name, amount);
    }
  }

  /** In order of name, so that it does not matter which task counted first. */
  totals(): Counters {
    return Object.fromEntries(
      byName(this.groups).map(([group, totals]) => [group, Object.fromEntries(byName(totals))]),
    );
  }
}

function byName<Value>(map: Map<string, Value>): [string, Value][] {
  return [...map].sort(([a], [b]) => (a < b ? -1 : 1));
}

/** Totals by group, then by name. */
export type Counters = Record<string, Record<string, number>>;
