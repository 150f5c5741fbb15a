import { UsageError } from "@windrow/core/errors";
import { OFFSET, type TimeParts } from "./calendar.js";

/** The letters of Java's and Luxon's patterns, with Moment's `YYYY` and `DD`, longest first. */
const TOKENS: readonly (readonly [RegExp, keyof TimeParts | undefined, string])[] = [
  [/^[yYu]{4}$|^y$/, "year", String.raw`\d{4}`],
  [/^[yYu]{2}$/, "year", String.raw`\d\d`],
  [/^[ML]{3,4}$/, "month", "[a-z]{3,9}"],
  [/^[ML]{1,2}$/, "month", String.raw`\d\d?`],
  [/^DDD$|^o{1,3}$/, "dayOfYear", String.raw`\d{1,3}`],
  [/^dd$|^DD$/, "day", String.raw`\d\d?`],
  [/^[dD]$/, "day", String.raw`\d{1,5}`],
  [/^[Hhk]{1,2}$/, "hour", String.raw`\d\d?`],
  [/^mm?$/, "minute", String.raw`\d\d?`],
  [/^ss?$/, "second", String.raw`\d\d?`],
  [/^S+$/, "fraction", String.raw`\d+`],
  [/^[aA]$/, "meridiem", "[ap]m"],
  [/^[ZXxz]+$/, "offset", OFFSET],
  [/^E+$/, undefined, "[a-z]+"],
  [/^T$/, undefined, "T"],
];

/** `strftime`'s directives, as patterns of the other kind. */
const DIRECTIVES: Readonly<Record<string, string>> = {
  ...{
    Y: "yyyy",
    y: "yy",
    m: "MM",
    b: "MMM",
    B: "MMMM",
    d: "dd",
    e: "dd",
    j: "DDD",
    a: "E",
    A: "E",
  },
  ...{ H: "HH", I: "hh", M: "mm", S: "ss", f: "S", p: "a", z: "Z", Z: "Z" },
  ...{ F: "yyyy-MM-dd", T: "HH:mm:ss", R: "HH:mm" },
};

const PIECE = /'[^']*'|([a-zA-Z])\1*|./gs;

/** Makes a function that takes apart times written as `pattern` says. */
export function compileTimePattern(pattern: string): (text: string) => TimeParts | undefined {
  const pieces = piecesOf(pattern.trim().replace(/\s+/g, " "));
  const seen = new Set<keyof TimeParts>();
  const sources = pieces.map((piece, index) => {
    if (!/^[a-z]/i.test(piece)) return literally(piece.replace(/^'(.*)'$/s, "$1"));
    const [, part, digits] = TOKENS.find(([token]) => token.test(piece)) ?? [];
    if (digits === undefined) throw badPattern(pattern, `"${piece}" means nothing`);
    if (part === undefined) return digits;
    if (seen.has(part))
      throw badPattern(pattern, `the ${part} comes twice (MM is the month, mm the minute)`);
    seen.add(part);
    // Where no mark parts two numbers, only their widths can.
    const isPacked = [pieces[index - 1], pieces[index + 1]].some((next) =>
      /^[yYuMdDHhmso]/.test(next ?? ""),
    );
    const width = isPacked && piece.length > 1 && digits.startsWith("\\d") ? piece.length : 0;
    return `(?<${part}>${width ? `\\d{${width}}` : digits})`;
  });
  if (seen.size === 0) throw badPattern(pattern, "no part of a time is named");
  if (seen.has("minute") && seen.has("day") && !seen.has("hour") && !seen.has("month")) {
    throw badPattern(pattern, "there are minutes but no month (MM is the month, mm the minute)");
  }
  const form = new RegExp(`^${sources.join("")}$`, "i");
  return (text) => form.exec(text)?.groups;
}

function piecesOf(pattern: string): string[] {
  if (!pattern.includes("%")) return pattern.match(PIECE) ?? [];
  return Array.from(pattern.matchAll(/%-?(.)|./gs)).flatMap(([text, letter]) => {
    if (letter === undefined) return [`'${text}'`];
    const pieces = DIRECTIVES[letter]?.match(PIECE);
    if (!pieces) throw badPattern(pattern, `"${text}" means nothing`);
    return pieces;
  });
}

function literally(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}

function badPattern(pattern: string, fault: string): UsageError {
  return new UsageError(
    `In --time-format "${pattern}", ${fault}; write a pattern like "dd/MM/yyyy HH:mm:ss" or ` +
      "%Y%m%d%H, or an epoch unit: s, ms, us or ns.",
  );
}
