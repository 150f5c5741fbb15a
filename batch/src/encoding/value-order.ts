import type { ByteWriter } from "@windrow/core/columns";
import { hasToJson, sortedEntriesOf } from "./plain-data.js";

/** Sorts before every other character here, so a list comes before any that it is the start of. */
const END = "!";

const double = Buffer.alloc(8);

/**
 * Writes ASCII that sorts, byte by byte, as `value` should: null, booleans, numbers by size, text
 * by code point, arrays item by item, then objects. Bytes are all that Hadoop can compare.
 */
export function writeOrder(out: ByteWriter, value: unknown): void {
  if (value === null) out.latin1("a");
  else if (typeof value === "boolean") out.latin1(value ? "c" : "b");
  else if (typeof value === "number") out.latin1(`d${orderedBits(value)}`);
  else if (typeof value === "string") out.latin1(`e${Buffer.from(value).toString("hex")}${END}`);
  else if (Array.isArray(value)) writeList(out, "f", value);
  else if (hasToJson(value)) writeOrder(out, value.toJSON());
  else writeList(out, "g", sortedEntriesOf(value));
}

function writeList(out: ByteWriter, tag: string, items: readonly unknown[]): void {
  out.latin1(tag);
  for (const item of items) writeOrder(out, item);
  out.latin1(END);
}

/** A double's bits sort as it does once a negative's are all flipped, or a positive's first. */
function orderedBits(value: number): string {
  double.writeDoubleBE(Number.isNaN(value) ? Infinity : value + 0);
  if (value < 0) for (let i = 0; i < double.length; i++) double[i]! ^= 0xff;
  else double[0]! ^= 0x80;
  return double.toString("hex");
}
