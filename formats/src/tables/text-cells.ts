// A table's cells as text, for callers that settle the types themselves.

import { messageOf } from "@windrow/core/errors";
import type { InputFile } from "../files/input-file.js";
import { recordsIn } from "../records/section-records.js";
import { isBlank, isComment } from "../syntax/delimited.js";
import { toStrictJson } from "../syntax/json.js";
import { decode, type RawText } from "../text/lines.js";
import { isPlainDecimal } from "../values/numbers.js";
import { RowParser } from "./row-parser.js";
import type { TableRequest } from "./table.js";
import type { TableLayout } from "./table-layout.js";
import { BadRow, splitTable } from "./table-splitter.js";

/**
 * A text file as a database wants it: in UTF-8, with no titles, units or comments, with plain
 * numbers, and with nothing where a number is missing. Names and times are as the file has them.
 */
export function cleanText(
  file: InputFile,
  request: TableRequest,
): AsyncGenerator<{ layout: TableLayout; text: string }> {
  return splitTable(file, { ...request, isRaw: true }, function* ({ payload, firstLine }) {
    for (const section of payload.sections) {
      const parser = new RowParser(section.layout as TableLayout);
      const lines: string[] = [];
      for (const { raw, line } of recordsIn(payload, section)) {
        try {
          const cleaned = cleanRecord(raw, parser);
          if (cleaned !== undefined) lines.push(cleaned);
        } catch (error) {
          throw new BadRow(firstLine + line, messageOf(error));
        }
      }
      yield { layout: parser.layout, text: lines.length > 0 ? `${lines.join("\n")}\n` : "" };
    }
  });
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
  return plainLineOf(layout)?.test(raw) ? raw : cleanCells(raw, parser, layout);
}

function cleanCells(raw: RawText, parser: RowParser, layout: TableLayout & { width: number }) {
  const cells = parser.cellsOf(raw);
  // In a plain table, a line of empty cells is a row of nulls.
  if (!cells)
    return layout.columns.time.length === 0 && raw === ",".repeat(layout.width - 1)
      ? raw
      : undefined;
  const hasCommas = layout.syntax === "delimited" && layout.separator !== ",";
  for (const field of layout.fields) {
    const { index } = field.sources[0]!;
    const cell = cells[index] ?? "";
    const isOdd = field.type === "number" ? !isPlainDecimal(cell) : hasCommas && cell.includes(",");
    if (isOdd && field.type !== "time") cells[index] = String(parser.valueOf(field, cell) ?? "");
  }
  return csvLine(layout.names.map((_, index) => cells[index] ?? ""));
}

const plainLines = new WeakMap<TableLayout, RegExp | undefined>();

/** Matches the lines that are clean as they are, which spares splitting most of them. */
function plainLineOf(layout: TableLayout): RegExp | undefined {
  if (!plainLines.has(layout)) {
    const isCsv = layout.syntax === "delimited" && layout.separator === ",";
    const cells = layout.names.map(() => String.raw`[\w.:+/-](?:[ \w.:+/-]*\w)?`);
    const numbers = layout.fields.filter((it) => it.type === "number" || it.isNumeric);
    for (const { sources } of numbers) cells[sources[0]!.index] = String.raw`-?\d+(?:\.\d+)?`;
    plainLines.set(
      layout,
      isCsv && numbers.length > 0 ? new RegExp(`^${cells.join(",")}$`) : undefined,
    );
  }
  return plainLines.get(layout);
}
