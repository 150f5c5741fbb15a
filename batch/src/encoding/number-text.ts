import type { ByteWriter } from "@windrow/core/columns";
import { hashNumber } from "@windrow/core/hash";

const ZERO = 0x30;
/** The bytes of "00" to "99", little-endian. */
const DIGIT_PAIRS = Uint16Array.from(
  { length: 100 },
  (_, pair) => ZERO + Math.floor(pair / 10) + ((ZERO + (pair % 10)) << 8),
);

/** As Python prints it, except that a whole number has no `.0`. */
export function numberText(value: number): string {
  const magnitude = Math.abs(value);
  if (magnitude === 0 || (magnitude >= 1e-4 && magnitude < 1e16)) return String(value);
  return value.toExponential().replace(/(?<=e[+-])\d$/, "0$&");
}

/** Writes what `numberText` gives. */
export function writeNumber(out: ByteWriter, value: number): void {
  const whole = value | 0;
  if (whole !== value || whole < 0) writeRemembered(out, value);
  else if (whole < 10_000) writeFewDigits(out, whole);
  else writeDigits(out, whole);
}

/** Up to four, as one word whose leading zeros are shifted out. */
function writeFewDigits(out: ByteWriter, whole: number): void {
  const count = whole < 100 ? (whole < 10 ? 1 : 2) : whole < 1000 ? 3 : 4;
  const digits = DIGIT_PAIRS[(whole / 100) | 0]! | (DIGIT_PAIRS[whole % 100]! << 16);
  const start = out.extend(4);
  out.view.setInt32(start, digits >>> (32 - 8 * count), true);
  out.length = start + count;
}

function writeDigits(out: ByteWriter, whole: number): void {
  let count = 1;
  for (let limit = 10; whole >= limit; limit *= 10) count++;
  const start = out.extend(count);
  for (let at = start + count - 1, rest = whole; at >= start; at--, rest = (rest / 10) | 0) {
    out.bytes[at] = ZERO + (rest % 10);
  }
}

// Finding a double's shortest digits is slow, while coordinates and measurements recur. So the
// last number of each hash is kept with its text, of which the longest has 24 characters.
const HASH_BITS = 16;
const TEXT_BYTES = 24;
const remembered = new Float64Array(1 << HASH_BITS);
const lengths = new Uint8Array(1 << HASH_BITS);
const texts = Buffer.alloc(TEXT_BYTES << HASH_BITS);
const textWords = new Int32Array(texts.buffer);
/** Never given 0, which an empty entry would seem to hold. */
function writeRemembered(out: ByteWriter, value: number): void {
  const entry = hashNumber(value) >>> (32 - HASH_BITS);
  if (remembered[entry] !== value) {
    const text = numberText(value);
    for (let i = 0; i < text.length; i++) texts[entry * TEXT_BYTES + i] = text.charCodeAt(i);
    lengths[entry] = text.length;
    remembered[entry] = value;
  }
  const start = out.extend(TEXT_BYTES);
  for (let byte = 0; byte < TEXT_BYTES; byte += 4) {
    out.view.setInt32(start + byte, textWords[(entry * TEXT_BYTES + byte) >> 2]!, true);
  }
  out.length = start + lengths[entry]!;
}
