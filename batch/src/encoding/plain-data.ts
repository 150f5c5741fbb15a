/**
 * The entries of an object that is plain data, less those that are undefined. Throws for anything
 * else that JSON would quietly turn into `{}` or drop, such as a `Map`, a function or `undefined`.
 */
export function entriesOf(value: unknown): [string, unknown][] {
  if (Object.prototype.toString.call(value) !== "[object Object]") {
    const kind = value === undefined ? "undefined" : `a ${Object(value).constructor?.name}`;
    throw new TypeError(`${kind} was yielded, which is not JSON`);
  }
  return Object.entries(value as object).filter(([, member]) => member !== undefined);
}

/** The same whatever order the members were set in. */
export function sortedEntriesOf(value: unknown): [string, unknown][] {
  return entriesOf(value).sort(([a], [b]) => (a < b ? -1 : 1));
}

/** Such as a `Date`. */
export function hasToJson(value: unknown): value is { toJSON(): unknown } {
  return typeof (value as { toJSON?: unknown } | undefined)?.toJSON === "function";
}
