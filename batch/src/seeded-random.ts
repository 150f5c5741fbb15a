import { hashText } from "@windrow/core/hash";

/** A number in [0, 1) that looks random, and depends on nothing but its arguments. */
export function seededRandom(seed: number, label: string): number {
  let hash = hashText(`${seed} ${label}`);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return ((hash ^ (hash >>> 16)) >>> 0) / 2 ** 32;
}
