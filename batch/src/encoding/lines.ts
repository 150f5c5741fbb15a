import { ByteSpan, ByteWriter } from "@windrow/core/columns";
import type { OutputFormat } from "../job.js";
import { TAB } from "../shuffle/pairs.js";
import { parseJson, writeJson, writeKey } from "./json-text.js";
import { numberText } from "./number-text.js";
import { takeValue, writeValue } from "./values.js";

export const LINE_FEED = 0x0a;

/** `encoded` is for pairs that a program reads back: the key, a tab, and the value in base64. */
export type LineFormat = OutputFormat | "encoded";

export type Pair = [key: unknown, value: unknown];

type LineWriter = (out: ByteWriter, key: unknown, value: unknown) => void;

const encodedValue = new ByteWriter();

/** Each writes one pair, without the line feed. */
export const LINE_WRITERS: Readonly<Record<LineFormat, LineWriter>> = {
  pairs(out, key, value) {
    writeKey(out, key);
    out.byte(TAB);
    writeJson(out, value);
  },
  json: (out, _key, value) => writeJson(out, value),
  text(out, key, value) {
    const fields = key === null ? [] : [unquoted(key, "key", /[\t\r\n]/)];
    if (value !== null) fields.push(unquoted(value, "value", /[\r\n]/));
    out.text(fields.join("\t"), "utf8");
  },
  encoded(out, key, value) {
    writeKey(out, key);
    encodedValue.length = 0;
    writeValue(encodedValue, value);
    writeEncodedValue(out, encodedValue.span());
  },
};

export function writeEncodedValue(out: ByteWriter, { bytes, start, end }: ByteSpan): void {
  out.byte(TAB);
  out.latin1(bytes.toString("base64", start, end));
}

export function parsePairLine(line: string, parseValue = parseJson): Pair {
  const tab = line.indexOf("\t");
  if (tab < 0) throw new SyntaxError("no tab parts its key from its value");
  return [parseJson(line.slice(0, tab)), parseValue(line.slice(tab + 1))];
}

export function parseEncodedLine(line: string): Pair {
  return parsePairLine(line, (base64) => takeValue(new ByteSpan(Buffer.from(base64, "base64"))));
}

function unquoted(field: unknown, name: string, separators: RegExp): string {
  if (typeof field === "number") return numberText(field);
  if (typeof field !== "string") {
    throw new TypeError(`in text output a ${name} must be a string, a number or null`);
  }
  const separator = separators.exec(field);
  if (!separator) return field;
  throw new TypeError(`in text output a ${name} cannot hold ${JSON.stringify(separator[0])}`);
}
