import { countOf } from "@windrow/core/wording";
import { isPlainDecimal } from "@windrow/formats/values";
import type { Part } from "@windrow/sinks/parts";
import { readLines } from "../inputs/read-lines.js";
import { Job, type Pairs } from "../job.js";
import { namedPoint, type Points } from "./points.js";

/** Reads `name#v1,v2,…` lines. */
export class Vectors extends Job {
  private readonly length = this.option("length", 0);

  override *mapper(_key: null, line: string): Pairs<string, Points> {
    if (isBlankOrComment(line)) return;
    const { name, fields } = splitVector(line);
    if (name === "") {
      throw new Error("it is not written name#v1,v2,…; mend it, or put # before a title");
    }
    const bad = fields.find((field) => !isPlainDecimal(field) || !Number.isFinite(Number(field)));
    if (bad !== undefined) throw new Error(`"${bad}" is not a number`);
    if (fields.length !== this.length) {
      throw new Error(
        `it has ${countOf(fields.length, "number")}, but the first line has ${this.length}`,
      );
    }
    yield [name, namedPoint(Float64Array.from(fields, Number))];
  }
}

/**
 * The length of the first vector, or undefined if the files hold records. A vector under a title
 * counts, so that the title is what gets refused, unless that is a header which names `field`.
 */
export async function findVectorLength(
  files: readonly Part[],
  field: string,
): Promise<number | undefined> {
  // A file that is not text is for the reader of records to take, or to refuse.
  const [first = "", second = ""] = await firstLines(files, 2).catch(() => []);
  if (first.trimStart().startsWith("{")) return undefined;
  return vectorLengthOf(first) ?? (first.includes(field) ? undefined : vectorLengthOf(second));
}

function vectorLengthOf(line: string): number | undefined {
  const { name, fields } = splitVector(line);
  return name !== "" && isPlainDecimal(fields[0]!) ? fields.length : undefined;
}

async function firstLines(files: readonly Part[], count: number): Promise<string[]> {
  let found: string[] = [];
  for (const file of files) {
    for await (const lines of readLines(file)) {
      found = found.concat(lines.filter((line) => !isBlankOrComment(line)));
      if (found.length >= count) return found.slice(0, count);
    }
  }
  return found;
}

/** A spreadsheet writes a blank line as its separators. `#1,2` is a vector that lacks its name. */
function isBlankOrComment(line: string): boolean {
  return /^[\s,;]*$|^\s*#(?![-+.\d])[^#]*$/.test(line);
}

/** A name may have a `#` of its own. A spreadsheet may have added quotes, or changed the commas. */
function splitVector(line: string): { name: string; fields: string[] } {
  const cut = line.lastIndexOf("#");
  const numbers = line.slice(cut + 1).replace(/[\s,;]+$/, "");
  const fields = numbers.split(/[;\t]/.test(numbers) ? /[;\t]/ : ",");
  const name = line.slice(0, Math.max(0, cut)).trim();
  return {
    name: fields[0]!.endsWith('"') || numbers.endsWith('"') ? name.replace(/^"/, "") : name,
    fields: fields.map((field) => field.trim().replace(/^"|"$/g, "")),
  };
}
