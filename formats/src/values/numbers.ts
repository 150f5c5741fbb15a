import type { DecimalMark } from "../records/layout.js";

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const WITH_COMMA = /^[+-]?(?:\d+,\d*|,\d+)(?:e[+-]?\d+)?$/i;
/** Such as 1,234,567.8 or 1 234,5: a whole part in groups, its grouping mark and any fraction. */
const GROUPED = /^([+-]?[1-9]\d{0,2}([., '’])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d+))?$/;
/** Such as 1,234, whose mark may set off thousands or a fraction. */
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}([.,])\d{3}$/;

const MISSING_WORDS = new Set(
  ",nan,-nan,na,n/a,#n/a,<na>,null,\\n,none,nil,missing,m,mm,-,--,---".split(","),
);

/** Whether trimmed text is one of the usual ways to say that there is no value. */
export function isMissingWord(text: string): boolean {
  return MISSING_WORDS.has(text.toLowerCase());
}

/**
 * The number that trimmed text spells, or NaN. `mark` matters only where the text alone could be
 * read in two ways: where points are decimal, 1,234 is over a thousand, and where commas are,
 * 1.234 is refused, since such files mix both.
 */
export function parseNumber(text: string, mark?: DecimalMark): number {
  if (mark !== "," && PLAIN.test(text)) return Number(text);
  const ascii = /[^ -~]/.test(text) ? toAscii(text) : text;
  const ambiguousMark = AMBIGUOUS.exec(ascii)?.[1];
  if (ambiguousMark && mark && ambiguousMark !== mark) {
    return mark === "." ? Number(ascii.replace(",", "")) : Number.NaN;
  }
  if (PLAIN.test(ascii) || WITH_COMMA.test(ascii)) return Number(ascii.replace(",", "."));
  const [, whole, , , fraction = "0"] = GROUPED.exec(ascii) ?? [];
  return whole ? Number(`${whole.replace(/[^\d-]/g, "")}.${fraction}`) : Number.NaN;
}

/** The decimal mark that a number shows unambiguously. */
export function decimalMarkOf(text: string): DecimalMark | undefined {
  if (AMBIGUOUS.test(text)) return undefined;
  if (PLAIN.test(text)) return text.includes(".") ? "." : undefined;
  if (WITH_COMMA.test(text)) return ",";
  return GROUPED.exec(toAscii(text))?.[3] as DecimalMark | undefined;
}

/** Mends typographic minus signs, full-width digits and no-break spaces. */
function toAscii(text: string): string {
  return text
    .replace(/[\uff01-\uff5e\u00a0\u2007-\u202f]/g, (wide) => wide.normalize("NFKC"))
    .replace(/[−–]/g, "-");
}

export function isPlainDecimal(text: string): boolean {
  return PLAIN.test(text);
}
