// JSON as Python's `json.dumps` writes it, and so as mrjob does: pure ASCII, with a space after
// each comma and colon. It never holds a tab or a line break.
import { ByteWriter } from "@windrow/core/columns";
import { writeNumber } from "./number-text.js";
import { entriesOf, hasToJson, sortedEntriesOf } from "./plain-data.js";

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const OPEN_BRACKET = 0x5b;
const CLOSE_BRACKET = 0x5d;
const COMMA = 0x2c;
const SPACE = 0x20;
const TILDE = 0x7e;

export function writeJson(out: ByteWriter, value: unknown): void {
  write(out, value, false);
}

export function jsonText(value: unknown): string {
  const out = new ByteWriter();
  writeJson(out, value);
  return out.span().toString();
}

/** Equal keys get equal bytes, because an object's members are sorted. */
export function writeKey(out: ByteWriter, key: unknown): void {
  write(out, key, true);
}

/** Also reads the `NaN` and `Infinity` that Python, and `writeJson`, may write. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (!/NaN|Infinity/.test(text)) throw error;
    const marked = text.replace(/"(?:[^"\\]|\\.)*"|(NaN|-?Infinity)/g, (token, word) =>
      word ? `{"\\u0000":"${word}"}` : token,
    );
    return JSON.parse(marked, (_name, value) => (value?.["\0"] ? Number(value["\0"]) : value));
  }
}

function write(out: ByteWriter, value: unknown, isKey: boolean): void {
  if (typeof value === "number") writeNumber(out, isKey ? finite(value) : value);
  else if (typeof value === "string") writeString(out, value);
  else if (Array.isArray(value)) writeArray(out, value, isKey);
  else if (value === null || typeof value === "boolean") out.latin1(String(value));
  else if (hasToJson(value)) write(out, value.toJSON(), isKey);
  else writeObject(out, value, isKey);
}

function finite(value: number): number {
  if (Number.isFinite(value)) return value;
  throw new TypeError(`a key cannot hold ${value}`);
}

function writeString(out: ByteWriter, text: string): void {
  const start = out.extend(text.length + 2);
  const { bytes } = out;
  bytes[start] = QUOTE;
  bytes[out.length - 1] = QUOTE;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code < SPACE || code > TILDE || code === QUOTE || code === BACKSLASH) {
      out.length = start;
      out.latin1(JSON.stringify(text).replace(/[^ -~]/g, escapeUnit));
      return;
    }
    bytes[start + 1 + i] = code;
  }
}

function escapeUnit(unit: string): string {
  return `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

function writeArray(out: ByteWriter, items: readonly unknown[], isKey: boolean): void {
  out.byte(OPEN_BRACKET);
  for (let i = 0; i < items.length; i++) {
    if (i > 0) {
      out.byte(COMMA);
      out.byte(SPACE);
    }
    write(out, items[i], isKey);
  }
  out.byte(CLOSE_BRACKET);
}

function writeObject(out: ByteWriter, object: unknown, isKey: boolean): void {
  const entries = isKey ? sortedEntriesOf(object) : entriesOf(object);
  out.latin1("{");
  for (const [index, [name, member]] of entries.entries()) {
    if (index > 0) out.latin1(", ");
    writeString(out, name);
    out.latin1(": ");
    write(out, member, isKey);
  }
  out.latin1("}");
}
