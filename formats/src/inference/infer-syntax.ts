import { isBlank, isComment } from "../syntax/delimited.js";
import { cellsOf, splitObjects, startsLikeJson } from "../syntax/json.js";
import { type Pairs, splitPairs } from "../syntax/key-value.js";
import { decode, type Line, type RawText } from "../text/lines.js";
import { inferDelimited } from "./infer-delimited.js";
import { inferSchema } from "./infer-schema.js";
import {
  firstToFit,
  type InferenceContext,
  type InferredLayout,
  type LoneHeader,
} from "./inferred-layout.js";
import { isDatum, LayoutMismatch, type Sample } from "./sample.js";

/** Records with more keys than this are lists or maps of data, not sets of fields. */
const MAX_KEYS = 1000;

/** Works out how lines are to be read. Throws a `LayoutMismatch` if they may be junk. */
export function inferFromLines(
  lines: readonly Line[],
  inference: InferenceContext,
): InferredLayout | LoneHeader {
  const filled = lines.map(({ raw }) => raw).filter((raw) => !isBlank(raw) && !isComment(raw));
  const withData = filled.filter((raw) => /\d/.test(raw));
  const areMost = ({ length }: readonly unknown[]) => length > 0 && 2 * length >= withData.length;

  const json = filled.filter(startsLikeJson);
  const objects = objectsIn(json);
  const pairs = withData
    .filter((raw) => raw.includes("="))
    .flatMap((raw) => splitPairs(decode(raw)) ?? []);
  // What comes before the pairs must be a time, or they are just a remark in a delimited line.
  const keyed = pairs
    .map(({ cells }) => cells)
    .filter((cells) => isDatum(cells.get("time") ?? "0"));
  const others = lines.filter(({ raw }) => !startsLikeJson(raw) && !/^\w+=\S* \w+=/.test(raw));

  const asJson = objects.length > 0 && (() => inferFromObjects(objects, inference));
  const readers = [
    areMost(json) && asJson,
    pairs.some(({ isVaisala }) => isVaisala) && (() => inferVaisala(pairs, inference)),
    areMost(keyed) && (() => inferFromKeys(keyed, "pairs", inference)),
    () => inferDelimited(others, inference),
    !areMost(json) && asJson,
  ];
  return firstToFit(readers.filter((reader) => reader !== false));
}

/** The values of every well-formed JSON object in some texts. */
export function objectsIn(texts: readonly RawText[]): Map<string, string>[] {
  return texts.flatMap((raw) => splitObjects(raw)?.map((scalars) => cellsOf(raw, scalars)) ?? []);
}

export function inferFromObjects(
  objects: readonly Map<string, string>[],
  inference: InferenceContext,
): InferredLayout {
  return inferFromKeys(objects, "json", inference);
}

/** A station sends each quantity in its own kind of message, which the sample may not have. */
function inferVaisala(lines: readonly Pairs[], inference: InferenceContext): InferredLayout {
  const { value = "Sm" } = inference.settings;
  const keys = value.split(",").filter((key) => /^[A-Z][a-z]$/.test(key));
  const records = lines.map(
    ({ cells }) => new Map([...keys.map((key) => [key, ""] as const), ...cells]),
  );
  return inferFromKeys(records, "pairs", {
    ...inference,
    settings: { ...inference.settings, value },
  });
}

function inferFromKeys(
  records: readonly Map<string, string>[],
  syntax: "json" | "pairs",
  { origin, settings, mapColumns = inferSchema }: InferenceContext,
): InferredLayout {
  const { names, rows, keys } = sampleOfObjects(records);
  if (holdsColumns(keys)) {
    const remedy = 'write one object for each reading, as pandas does with orient="records"';
    throw new LayoutMismatch(
      `In ${origin}, the JSON has a list for each column; ${remedy}.`,
      Infinity,
    );
  }

  const sample: Sample = { origin, names, naming: "keys", rows };
  const { mapping, ...caveats } = mapColumns(sample, settings, false);
  return { layout: { syntax, ...mapping }, ...caveats };
}

export function sampleOfObjects(objects: readonly Map<string, string>[]) {
  const keys = new Set(objects.flatMap((object) => [...object.keys()]));
  const names = [...keys].slice(0, MAX_KEYS);
  return { keys, names, rows: objects.map((it) => names.map((name) => it.get(name) ?? "")) };
}

function holdsColumns(keys: ReadonlySet<string>): boolean {
  const timeLists = [...keys].filter((key) => /(^|\.)(time|timestamp|date)s?\.0$/i.test(key));
  return timeLists.some((key) => keys.has(key.replace(/0$/, "1")));
}
