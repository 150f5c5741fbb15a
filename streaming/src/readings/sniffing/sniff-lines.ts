import { decode, type Line, type RawText } from "../../text/text.js";
import { isBlank, isComment } from "../syntax/delimited.js";
import { cellsOf, splitObjects, startsLikeJson } from "../syntax/json.js";
import { splitPairs } from "../syntax/pairs.js";
import { type Finding, firstToFit, type LoneHeader, type Sniffing } from "./finding.js";
import { understand } from "./meaning.js";
import { isDatum } from "./sample.js";
import { sniffDelimited } from "./sniff-delimited.js";

/** Works out how lines are to be read. Throws a `Misfit` if they may be junk. */
export function sniffLines(lines: readonly Line[], sniffing: Sniffing): Finding | LoneHeader {
  const filled = lines.filter(({ raw }) => !isBlank(raw) && !isComment(raw));
  const withData = filled.filter(({ raw }) => /\d/.test(raw));
  const isMost = (count: number) => count > 0 && 2 * count >= withData.length;

  const json = filled.map(({ raw }) => raw).filter(startsLikeJson);
  const objects = objectsIn(json);
  const others = lines.filter(({ raw }) => !startsLikeJson(raw) && !/^\w+=\S* \w+=/.test(raw));
  const pairs = withData.flatMap(
    ({ raw }) => (/[a-z]=/i.test(raw) && splitPairs(decode(raw))) || [],
  );
  const purePairs = pairs
    .map(({ cells }) => cells)
    .filter((cells) => isDatum(cells.get("time") ?? "0"));
  const readers = [
    objects.length > 0 && isMost(json.length) && (() => sniffObjects(objects, sniffing)),
    pairs.some(({ isVaisala }) => isVaisala) && (() => sniffVaisala(pairs, sniffing)),
    isMost(purePairs.length) && (() => sniffKeyed(purePairs, "pairs", sniffing)),
    () => sniffDelimited(others, sniffing),
    objects.length > 0 && (() => sniffObjects(objects, sniffing)),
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
function sniffVaisala(
  lines: readonly { cells: Map<string, string> }[],
  sniffing: Sniffing,
): Finding {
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
  const names = [...new Set(records.flatMap((record) => [...record.keys()]))];
  const rows = records.map((record) => names.map((name) => record.get(name) ?? ""));
  const { doubts, ...meaning } = understand({ origin, names, naming: "keys", rows }, rules, false);
  return { layout: { syntax, ...meaning }, doubts };
}
