// A table's cells as text, for callers that settle the types themselves.

import { messageOf } from "@windrow/core/errors";
import type { InputFile } from "../files/input-file.js";
import { objectsIn } from "../inference/infer-syntax.js";
import type { Sample } from "../inference/sample.js";
import { recordsIn } from "../records/section-records.js";
import { isBlank, isComment } from "../syntax/delimited.js";
import { toStrictJson } from "../syntax/json.js";
import { decode, type RawText } from "../text/lines.js";
import { isPlainDecimal, RowParser } from "./row-parser.js";
import type { TableLayout, TableRequest } from "./table-layout.js";
import { BadRow, splitTable } from "./table-splitter.js";

/** All of a small table. */
export async function readCells(file: InputFile): Promise<Sample> {
  const origin = file.location;

  const rows: Map<string, string>[] = [];
  let naming: Sample["naming"] = "header";
  const records = readRaw(file, {}, (raw, parser) => {
    const { layout } = parser;
    if (!("width" in layout)) return objectsIn([raw])[0];
    if (!layout.hasHeader) naming = "none";
    const cells = parser.cellsOf(raw);
    return cells && new Map(layout.names.map((name, index) => [name, cells[index] ?? ""]));
  });
  for await (const { results } of records) for (const row of results) rows.push(row);
  const names = [...new Set(rows.flatMap((row) => [...row.keys()]))];
  return {
    origin,
    names,
    naming,
    rows: rows.map((row) => names.map((name) => row.get(name) ?? "")),
  };
}

/**
 * A text file as a database wants it: in UTF-8, with no titles, units or comments, with plain
 * numbers, and with nothing where a number is missing. Names and times are as the file has them.
 */
export async function* cleanText(
  file: InputFile,
  request: TableRequest,
): AsyncGenerator<{ layout: TableLayout; text: string }> {
  for await (const { layout, results } of readRaw(file, request, cleanRecord)) {
    yield { layout, text: results.length > 0 ? `${results.join("\n")}\n` : "" };
  }
}

export function csvLine(cells: readonly string[]): string {
  return cells
    .map((cell) => (/[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell))
    .join(",");
}

function cleanRecord(raw: RawText, parser: RowParser): string | undefined {
  const { layout } = parser;
  if (layout.syntax === "json") {
    if (isBlank(raw) || isComment(raw.trimStart())) return undefined;
    const isStrict = !/[:,[]\s*(?:[^\s"{[\]tf\d-]|-\D|-?0\d)|,\s*[\]}]/.test(raw);
    return (isStrict ? decode(raw) : toStrictJson(raw)).replaceAll(/[\r\n]/g, " ");
  }
  if (!("width" in layout)) {
    const record = parser.parse(raw);
    return record && JSON.stringify(record);
  }
  if (plainLineOf(layout)?.test(raw)) return raw;
  const cells = parser.cellsOf(raw);
  if (!cells) return undefined;
  for (const field of layout.fields) {
    const { index } = field.sources[0]!;
    const cell = cells[index] ?? "";
    if (field.type === "number" && !isPlainDecimal(cell))
      cells[index] = String(parser.valueOf(field, cell) ?? "");
  }
  return csvLine(layout.names.map((_, index) => cells[index] ?? ""));
}

const plainLines = new WeakMap<TableLayout, RegExp | undefined>();

/** Matches the lines that are clean as they are, which spares splitting most of them. */
function plainLineOf(layout: TableLayout): RegExp | undefined {
  if (!plainLines.has(layout)) {
    const isCsv = layout.syntax === "delimited" && layout.separator === ",";
    const cells = layout.names.map(() => String.raw`[\w.:+/-](?:[ \w.:+/-]*\w)?`);
    const numbers = layout.fields.filter(({ type }) => type === "number");
    for (const { sources } of numbers) cells[sources[0]!.index] = String.raw`-?\d+(?:\.\d+)?`;
    plainLines.set(
      layout,
      isCsv && numbers.length > 0 ? new RegExp(`^${cells.join(",")}$`) : undefined,
    );
  }
  return plainLines.get(layout);
}

function readRaw<Result>(
  file: InputFile,
  request: TableRequest,
  read: (raw: RawText, parser: RowParser) => Result | undefined,
) {
  return splitTable(file, { ...request, isRaw: true }, function* ({ payload, firstLine }) {
    for (const section of payload.sections) {
      const parser = new RowParser(section.layout as TableLayout);
      const results: Result[] = [];
      for (const { raw, line } of recordsIn(payload, section)) {
        try {
          const result = read(raw, parser);
          if (result !== undefined) results.push(result);
        } catch (error) {
          throw new BadRow(firstLine + line, messageOf(error));
        }
      }
      yield { layout: parser.layout, results };
    }
  });
}
