/** A number in [0, 1) that depends on three whole numbers alone, so draws may come in any order. */
export function random(seed: number, first: number, second: number): number {
  return scramble(scramble(scramble(seed) + first) + second) / 2 ** 32 + 0.5;
}

/** A smooth random landscape in [0, 1), whose hills are about one unit across. */
export function landscape(seed: number, x: number, y: number): number {
  const column = Math.floor(x);
  const row = Math.floor(y);
  const across = ease(x - column);
  const below = blend(random(seed, column, row), random(seed, column + 1, row), across);
  const above = blend(random(seed, column, row + 1), random(seed, column + 1, row + 1), across);
  return blend(below, above, ease(y - row));
}

/** Rises from 0 to 1 as `share` does, with no corner at either end. */
export function ease(share: number): number {
  const clamped = Math.min(Math.max(share, 0), 1);
  return clamped * clamped * clamped * (clamped * (clamped * 6 - 15) + 10);
}

function blend(from: number, to: number, share: number): number {
  return from + (to - from) * share;
}

/** Each bit of the input flips about half the bits of the signed 32-bit result. */
function scramble(bits: number): number {
  const once = Math.imul(bits ^ (bits >>> 16) ^ 0x9e3779b9, 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}
