import { open } from "node:fs/promises";
import { findTables, type Table } from "@windrow/formats/inference";
import { Text } from "@windrow/formats/text";
import { decimalMarkOf } from "@windrow/formats/values";
import { quotedText, textList } from "./quoting.js";

export interface CsvLayout {
  /** With this given, a quote is an ordinary character unless the delimiter is `,` or `;`. */
  readonly delimiter?: string;
  /** Names for the columns of text that has no header. */
  readonly columns?: readonly string[];
}

const SAMPLE_BYTES = 16 * 1024;
const USUAL_SEPARATORS = [",", ";", "\t", "|"];

/** The arguments of `read_csv`: what the user said, and what DuckDB would not work out. */
export async function csvSettings(path: string, { delimiter, columns }: CsvLayout) {
  const settings: string[] = [];
  if (delimiter !== undefined && !",;".includes(delimiter)) settings.push("quote = ''");
  if (columns !== undefined) settings.push(`names = ${textList(columns)}`, "header = false");

  const lines = await firstLines(path);
  const found = findTables(lines, () => 0)[0];
  const table = found && (delimiter ?? found.separator) === found.separator ? found : undefined;
  const hasCommas = table !== undefined && hasDecimalCommas(table);
  if (hasCommas) settings.push("decimal_separator = ','");
  const headerAt = lines.findIndex(({ start }) => start === table?.header?.start);
  // Left to itself, DuckDB takes uneven rows for one column of text, or skips the first of them.
  const opening = headerAt > 0 ? undefined : openingSeparator(lines);
  const separator = hasCommas ? table.separator : (delimiter ?? opening);
  if (separator !== undefined) settings.push(`delim = ${quotedText(separator)}`);
  if (table && columns === undefined && hasTitle(table)) settings.push(`skip = ${headerAt}`);
  else if (opening !== undefined) settings.push("skip = 0");
  return settings;
}

/** The separator of a file whose first two lines are plainly rows of one table. */
function openingSeparator(lines: Awaited<ReturnType<typeof firstLines>>): string | undefined {
  const [table] = findTables(lines.slice(0, 2), () => 0);
  if (!table || !USUAL_SEPARATORS.includes(table.separator)) return undefined;
  const rows = table.header ? [table.header, ...table.rows] : table.rows;
  const isRow = ({ cells, isComment }: Table["rows"][number]) =>
    !isComment && cells.length > 1 && cells.length === table.width;
  return rows.filter(isRow).length === 2 ? table.separator : undefined;
}

async function firstLines(path: string) {
  const file = await open(path);
  const read = file.read({ buffer: Buffer.alloc(SAMPLE_BYTES) });
  const { buffer, bytesRead } = await read.finally(() => file.close());
  const lines = [...new Text(buffer, false).lines(0, bytesRead)];
  return bytesRead < SAMPLE_BYTES ? lines : lines.slice(0, -1);
}

function hasDecimalCommas({ separator, rows }: Table): boolean {
  const marks = new Set(rows.flatMap(({ cells }) => cells.map(decimalMarkOf)));
  return separator !== "," && separator !== " " && marks.has(",") && !marks.has(".");
}

/** Above the header there are comments or lone captions, and nothing that could be a row. */
function hasTitle({ preamble, width }: Table): boolean {
  const isCaption = ({ cells, isComment }: Table["preamble"][number]) =>
    isComment || cells.filter((cell) => cell !== "").length <= 1;
  return width > 2 && preamble.length > 0 && preamble.every(isCaption);
}
