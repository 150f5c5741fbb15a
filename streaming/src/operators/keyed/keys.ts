import { UsageError } from "@windrow/core/errors";
import { hashNumber, hashText, mixBits } from "@windrow/core/hash";

/** Keys are equal by value: `[3, 4]` is one key, and so are `{ a, b }` and `{ b, a }`. */
export function isSameKey(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (!isObject(a) || !isObject(b)) return Object.is(a, b);
  if (Array.isArray(a)) return Array.isArray(b) && isSameTuple(a, b);
  if (a instanceof Date) return b instanceof Date && Object.is(a.getTime(), b.getTime());
  if (Array.isArray(b) || b instanceof Date) return false;
  const names = Object.keys(a);
  return (
    names.length === Object.keys(b).length &&
    names.every((name) => name in b && isSameKey(a[name], b[name]))
  );
}

/** What stands for a key in a `Map`. Equal keys have the same one, and others seldom do. */
export function bucketOf(key: unknown): unknown {
  return isObject(key) ? hashOf(key) : key;
}

/** Orders numbers, text, dates and tuples of them. Text follows numbers; nulls and NaN are last. */
export function compareKeys(a: unknown, b: unknown): number {
  if (Array.isArray(a) && Array.isArray(b)) {
    const index = a.findIndex((field, at) => at < b.length && compareKeys(field, b[at]) !== 0);
    return index < 0 ? a.length - b.length : compareKeys(a[index], b[index]);
  }
  if (isAbsent(a) || isAbsent(b)) return Number(isAbsent(a)) - Number(isAbsent(b));
  const isText = typeof a === "string";
  if (isText !== (typeof b === "string")) return isText ? 1 : -1;
  return (a as number) < (b as number) ? -1 : Number((a as number) > (b as number));
}

export function isAbsent(key: unknown): boolean {
  return key === null || key === undefined || Number.isNaN(key);
}

function isObject(key: unknown): key is Record<string, unknown> {
  return typeof key === "object" && key !== null;
}

function isSameTuple(a: readonly unknown[], b: readonly unknown[]): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) {
    if (a[at] !== b[at] && !isSameKey(a[at], b[at])) return false;
  }
  return true;
}

function hashOf(key: unknown): number {
  if (typeof key === "number") return hashNumber(key || 0);
  if (!isObject(key)) return hashText(String(key));
  if (key instanceof Date) return hashOf(key.getTime());
  let hash = 0;
  if (Array.isArray(key)) for (const field of key) hash = mixBits(hash + 1) ^ hashOf(field);
  else for (const [name, field] of fieldsOf(key)) hash ^= mixBits(hashText(name) ^ hashOf(field));
  return hash;
}

function fieldsOf(key: object): [string, unknown][] {
  const tag = Object.prototype.toString.call(key).slice("[object ".length, -1);
  if (tag === "Object") return Object.entries(key);
  throw new UsageError(
    `A ${tag} cannot be a key; use text, a number, a date, or an array or object of those.`,
  );
}
