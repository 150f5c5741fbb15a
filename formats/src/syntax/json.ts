// JSON records, read as text rather than by JSON.parse: that keeps all the digits of a time in
// nanoseconds, says where each value lies, and allows Python's NaN and a comma after the last item.

import type { Json } from "@windrow/core/json";
import { decode, type RawText } from "../text/lines.js";
import { isMissingWord, parseNumber } from "../values/numbers.js";

/** A string, number or word within a record. A string's range includes its quotes. */
export interface Scalar {
  /** Keys and array indices, joined by dots. */
  readonly path: string;
  readonly start: number;
  readonly end: number;
}

const MAX_DEPTH = 64;
const STRING = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"/y;
const LOOSE_TOKEN = /"(?:[^"\\]|\\.)*"|[a-zA-Z\d.+-]+|,(?=\s*[\]}])/g;
const STRICT_WORD = /^(?:true|false|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)$/;
const BARE = /[a-zA-Z\d.+-]+/y;

/** The scalars of each object in `raw`, which may be one, several or an array of them. */
export function splitObjects(raw: RawText): Scalar[][] | undefined {
  return new ObjectScanner(raw).objects();
}

/** Whether a line looks like the start of JSON records. */
export function startsLikeJson(raw: RawText): boolean {
  return /^(\xef\xbb\xbf)?\s*(\{\s*("|\}|$)|\[\s*(\{|\]\s*$|$))/.test(raw);
}

/** A record's values by path, as trimmed text. */
export function cellsOf(raw: RawText, scalars: readonly Scalar[]): Map<string, string> {
  return new Map(scalars.map((scalar) => [scalar.path, scalarText(raw, scalar)]));
}

export function scalarText(raw: RawText, { start, end }: Scalar): string {
  return raw[start] === '"' ? stringText(raw.slice(start, end)).trim() : raw.slice(start, end);
}

function stringText(quoted: RawText): string {
  const text = decode(quoted.slice(1, -1));
  if (!text.includes("\\")) return text;
  return text.replace(/\\(?:u[\da-fA-F]{4}|["\\/bfnrt])/g, (code) => JSON.parse(`"${code}"`));
}

class ObjectScanner {
  private at = 0;
  private scalars: Scalar[] = [];

  constructor(private readonly raw: RawText) {}

  objects(): Scalar[][] | undefined {
    const objects: Scalar[][] = [];
    for (let mark = this.peek(); mark !== undefined; mark = this.peek()) {
      if ("[],\xef\xbb\xbf".includes(mark)) {
        this.at++;
        continue;
      }
      this.scalars = [];
      if (mark !== "{" || !this.members("", "}", 0)) return undefined;
      objects.push(this.scalars);
    }
    return objects;
  }

  pair(): Scalar[] | undefined {
    const isPair = this.value("key", 0) && this.value("value", 0) && this.peek() === undefined;
    return isPair ? this.scalars : undefined;
  }

  /** Reads an object or an array, from its opening bracket on. */
  private members(prefix: string, closer: "}" | "]", depth: number): boolean {
    this.at++;
    for (let index = 0; !this.take(closer); index++) {
      const key = closer === "}" ? this.key() : String(index);
      if (key === undefined || !this.value(prefix + key, depth)) return false;
      if (!this.take(",") && this.peek() !== closer) return false;
    }
    return true;
  }

  private key(): string | undefined {
    this.peek();
    const start = this.at;
    if (!this.match(STRING)) return undefined;
    const key = stringText(this.raw.slice(start, this.at));
    return this.take(":") ? key : undefined;
  }

  private value(path: string, depth: number): boolean {
    const mark = this.peek();
    if (mark === "{" || mark === "[") {
      return depth < MAX_DEPTH && this.members(`${path}.`, mark === "{" ? "}" : "]", depth + 1);
    }
    const start = this.at;
    if (!this.match(mark === '"' ? STRING : BARE)) return false;
    this.scalars.push({ path, start, end: this.at });
    return true;
  }

  private match(token: RegExp): boolean {
    token.lastIndex = this.at;
    if (!token.test(this.raw)) return false;
    this.at = token.lastIndex;
    return true;
  }

  private take(mark: string): boolean {
    if (this.peek() !== mark) return false;
    this.at++;
    return true;
  }

  /** The next character that is not blank. */
  private peek(): string | undefined {
    while (this.raw.charCodeAt(this.at) <= 32) this.at++;
    return this.raw[this.at];
  }
}

/** The scalars of `key⇥value`, whose paths begin with `key` and `value`. */
export function splitPair(raw: RawText): Scalar[] | undefined {
  return new ObjectScanner(raw).pair();
}

/** A record as `JSON.parse` accepts it: `NaN` and its like become null, and stray commas go. */
export function toStrictJson(raw: RawText): string {
  return decode(raw).replace(LOOSE_TOKEN, (token) => {
    if (token.startsWith('"') || STRICT_WORD.test(token)) return token;
    if (token.startsWith(",")) return "";
    const number = parseNumber(token);
    return Number.isFinite(number) ? String(number) : isMissingWord(token) ? "null" : token;
  });
}

/** Undefined if it is not JSON, even with what this file allows. */
export function parseJson(raw: RawText): Json | undefined {
  for (const toText of [decode, toStrictJson]) {
    try {
      return JSON.parse(toText(raw));
    } catch {}
  }
  return undefined;
}

export function isObject(value: Json | undefined): value is Record<string, Json | undefined> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A line that is one JSON object. Other values are not: an HTTP chunk's size would pass for one. */
export function parseObjectLine(text: string): object | undefined {
  if (!text.trimStart().startsWith("{")) return undefined;
  try {
    return JSON.parse(text);
  } catch {
    return parseJson(Buffer.from(text).toString("latin1")) as object | undefined;
  }
}
