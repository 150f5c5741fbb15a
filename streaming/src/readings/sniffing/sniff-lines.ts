import { decode, type Line, type RawText } from "../../text/text.js";
import { isBlank, isComment } from "../syntax/delimited.js";
import { cellsOf, splitObjects, startsLikeJson } from "../syntax/json.js";
import { type Pairs, splitPairs } from "../syntax/pairs.js";
import { type Finding, firstToFit, type LoneHeader, type Sniffing } from "./finding.js";
import { understand } from "./meaning.js";
import { isDatum, Misfit } from "./sample.js";
import { sniffDelimited } from "./sniff-delimited.js";

/** Records with more keys than this are lists or maps of data, not sets of fields. */
const MAX_KEYS = 1000;

/** Works out how lines are to be read. Throws a `Misfit` if they may be junk. */
export function sniffLines(lines: readonly Line[], sniffing: Sniffing): Finding | LoneHeader {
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

  const asJson = objects.length > 0 && (() => sniffObjects(objects, sniffing));
  const readers = [
    areMost(json) && asJson,
    pairs.some(({ isVaisala }) => isVaisala) && (() => sniffVaisala(pairs, sniffing)),
    areMost(keyed) && (() => sniffKeyed(keyed, "pairs", sniffing)),
    () => sniffDelimited(others, sniffing),
    !areMost(json) && asJson,
  ];
  return firstToFit(readers.filter((reader) => reader !== false));
}

/** The values of every well-formed JSON object in some texts. */
export function objectsIn(texts: readonly RawText[]): Map<string, string>[] {
  return texts.flatMap((raw) => splitObjects(raw)?.map((scalars) => cellsOf(raw, scalars)) ?? []);
}

export function sniffObjects(objects: readonly Map<string, string>[], sniffing: Sniffing): Finding {
  return sniffKeyed(objects, "json", sniffing);
}

/** A station sends each quantity in its own kind of message, which the sample may not have. */
function sniffVaisala(lines: readonly Pairs[], sniffing: Sniffing): Finding {
  const { value = "Sm" } = sniffing.rules;
  const keys = value.split(",").filter((key) => /^[A-Z][a-z]$/.test(key));
  const records = lines.map(
    ({ cells }) => new Map([...keys.map((key) => [key, ""] as const), ...cells]),
  );
  return sniffKeyed(records, "pairs", { ...sniffing, rules: { ...sniffing.rules, value } });
}

function sniffKeyed(
  records: readonly Map<string, string>[],
  syntax: "json" | "pairs",
  { origin, rules }: Sniffing,
): Finding {
  const keys = new Set(records.flatMap((record) => [...record.keys()]));
  const names = [...keys].slice(0, MAX_KEYS);
  if (holdsColumns(keys)) {
    const remedy = 'write one object for each reading, as pandas does with orient="records"';
    throw new Misfit(`In ${origin}, the JSON has a list for each column; ${remedy}.`, Infinity);
  }
  const rows = records.map((record) => names.map((name) => record.get(name) ?? ""));
  const { meaning, ...caveats } = understand({ origin, names, naming: "keys", rows }, rules, false);
  return { layout: { syntax, ...meaning }, ...caveats };
}

function holdsColumns(keys: ReadonlySet<string>): boolean {
  const timeLists = [...keys].filter((key) => /(^|\.)(time|timestamp|date)s?\.0$/i.test(key));
  return timeLists.some((key) => keys.has(key.replace(/0$/, "1")));
}
