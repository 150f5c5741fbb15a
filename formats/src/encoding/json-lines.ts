import { type Texts, textAt } from "@windrow/core/columns";
import { growMemory, startKernel } from "@windrow/core/kernel";
import { formatTime } from "@windrow/core/time";
import code from "#kernels/join-fragments";
import { loadColumn } from "./column-encoder.js";
import { unwritable, valuesOf } from "./field-values.js";
import type { EncodableRows, EncodedGroup, Field, Schema } from "./part-format.js";

interface Kernel {
  memory: WebAssembly.Memory;
  indexFragments(text: number, count: number, starts: number): number;
  joinRows(columns: number, columnCount: number, rowCount: number, out: number): number;
}

const OVERRUN_BYTES = 32;
const BRACES_AND_NEWLINE_BYTES = 3;

let threadKernel: Kernel | undefined;

/** Each distinct value of a column is formatted once, and the kernel joins those into lines. */
export function encodeLines(schema: Schema, rows: EncodableRows): EncodedGroup {
  threadKernel ??= startKernel<Kernel>(code);
  const kernel = threadKernel;
  const { memory } = kernel;
  let freeAt = 8 * schema.length;
  let longestLineBytes = BRACES_AND_NEWLINE_BYTES;

  function allocate(byteLength: number): number {
    const at = freeAt;
    freeAt += 8 * Math.ceil(byteLength / 8);
    growMemory(memory, freeAt + OVERRUN_BYTES);
    return at;
  }

  for (const [index, field] of schema.entries()) {
    const { fragments, codes } = toFragments(field, rows);
    const text = `${fragments.join("\n")}\n`;
    const fragmentsAt = allocate(Buffer.byteLength(text));
    const startsAt = allocate(4 * (fragments.length + 1));
    const codesAt = allocate(4 * rows.length);
    Buffer.from(memory.buffer).write(text, fragmentsAt);
    new Uint32Array(memory.buffer, codesAt).set(codes);
    new Uint32Array(memory.buffer, 8 * index).set([codesAt, startsAt]);
    longestLineBytes += kernel.indexFragments(fragmentsAt, fragments.length, startsAt);
  }
  const linesAt = allocate(longestLineBytes * rows.length);
  const end = kernel.joinRows(0, schema.length, rows.length, linesAt) >>> 0;
  return { rowCount: rows.length, bytes: new Uint8Array(memory.buffer).slice(linesAt, end) };
}

/** Row `i` has the text `fragments[codes[i]]`, which is empty for a null. */
function toFragments(field: Field, rows: EncodableRows) {
  const { numbers, texts } = valuesOf(field, rows);
  const encoder = loadColumn(numbers, rows.length, texts);
  const dictionary = encoder.buildDictionary();
  const key = `,${JSON.stringify(field.name)}:`;
  const fragments = Array.from(dictionary ?? encoder.values(), (value) =>
    Number.isNaN(value) ? "" : key + formatValue(field, value, texts),
  );
  const codes = dictionary ? encoder.codes() : new Uint32Array(rows.length).map((_, row) => row);
  return { fragments, codes };
}

function formatValue(field: Field, value: number, texts: Texts): string {
  if (field.type === "text") return JSON.stringify(textAt(texts, value));
  if (field.type !== "double" && !Number.isInteger(value)) {
    throw unwritable(field, "its values are not all whole numbers");
  }
  if (field.type === "timestamp") return `"${formatTime(value)}"`;
  // JSON has no word for infinity, but parsers read a number too large for a double as one.
  return Number.isFinite(value) ? String(value) : `${Math.sign(value)}e999`;
}
