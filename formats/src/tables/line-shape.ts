import { type Dialect, tryParse } from "./dialect.js";

/** Some fixed text and then a value, which is a wanted field if it has a name. */
export interface Step {
  readonly text: string;
  readonly kind: "end" | "number" | "string";
  name?: string;
}

/** A key with its colon, a string, or a number. */
const JSON_TOKEN = /"(?:[^"\\]|\\.)*"(\s*:)?|-?\d[\d.eE+-]*/g;
const FIRST_MARKER = 7_000_000;

/**
 * The steps that read any line which differs from `line` only in its numbers and strings.
 * To learn which value is which field, it puts a marker in the place of each and lets the
 * dialect parse that. Undefined if a wanted field is anything but one of those values.
 */
export function learnShape(
  line: string,
  dialect: Dialect,
  wantedNames: readonly string[] | undefined,
): Step[] | undefined {
  const steps = splitAtValues(line);
  const marked = steps.map(({ text, kind }, at) => text + (kind === "end" ? "" : marker(at)));
  const record = tryParse(dialect, line);
  const probe = tryParse(dialect, marked.join(""));
  if (!record || !probe || Object.keys(probe).join() !== Object.keys(record).join()) {
    return undefined;
  }
  for (const name of Object.keys(probe).filter((key) => wantedNames?.includes(key) ?? true)) {
    const step = steps.find(({ kind }, at) => probe[name] === marker(at, kind));
    if (!step) return undefined;
    step.name = name;
  }
  return steps;
}

function splitAtValues(line: string): Step[] {
  const steps: Step[] = [];
  let textStart = 0;
  for (const { 0: token, 1: colon, index } of line.matchAll(JSON_TOKEN)) {
    if (colon) continue;
    const quoteLength = token.startsWith('"') ? 1 : 0;
    const text = line.slice(textStart, index + quoteLength);
    steps.push({ text, kind: quoteLength ? "string" : "number" });
    textStart = index + token.length - quoteLength;
  }
  return [...steps, { text: line.slice(textStart), kind: "end" }];
}

function marker(stepIndex: number, kind: Step["kind"] = "string"): number | string {
  return kind === "number" ? FIRST_MARKER + stepIndex : String(FIRST_MARKER + stepIndex);
}
