const double = new Float64Array(1);
const doubleWords = new Int32Array(double.buffer);

/** 32 bits. It is the same for 0 and -0. */
export function hashNumber(number: number, seed = 0): number {
  double[0] = number + 0;
  return mixBits(mixBits(seed ^ doubleWords[0]!) ^ doubleWords[1]!);
}

/** FNV-1a over UTF-16 units. Lakes store its results, so it must not change. */
export function hashText(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash;
}

export function mixBits(word: number): number {
  const spread = Math.imul(word ^ (word >>> 15), 0x9e3779b1);
  return spread ^ (spread >>> 16);
}
