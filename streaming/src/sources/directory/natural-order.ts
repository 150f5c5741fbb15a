const DIGITS_WIDTH = 24;

/** Sorts by name as people do, with `sweep-9` before `sweep-10`. */
export function inNaturalOrder<Item>(items: readonly Item[], nameOf: (item: Item) => string) {
  const padded = (name: string) =>
    name.replace(/\d+/g, (digits) => digits.padStart(DIGITS_WIDTH, "0"));
  return items
    .map((item) => ({ item, key: padded(nameOf(item)) }))
    .sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key))
    .map(({ item }) => item);
}
