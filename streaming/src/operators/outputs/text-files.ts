import { WindrowError } from "@windrow/core/errors";
import { quoted } from "../argument-checks.js";
import type { FileFormat } from "./part-files.js";

/** Text as it is, and anything else as JSON. */
export function toText(item: unknown): string {
  return typeof item === "string" ? item : toJson(item);
}

export function toJson(item: unknown): string {
  const json = JSON.stringify(item) ?? "null";
  return json.includes("{}") ? JSON.stringify(item, refuseOpaque) : json;
}

/** JSON would write each of these as `{}`, whatever it holds. */
function refuseOpaque(_name: string, value: unknown): unknown {
  if (!(value instanceof Map || value instanceof Set || value instanceof Promise)) return value;
  throw new WindrowError(`JSON cannot hold ${quoted(value)}; map it to plain data first.`);
}

/** One line for each item. */
export function lineFiles<Item>(
  extension: string,
  toLine: (item: Item) => string,
): FileFormat<Item> {
  return {
    extension,
    draft(saved) {
      const pieces = (saved ?? []) as Uint8Array[];
      let sizeBytes = pieces.reduce((total, { length }) => total + length, 0);
      return {
        add(items) {
          const piece = Buffer.from(`${items.map((item) => toLine(item)).join("\n")}\n`);
          pieces.push(piece);
          sizeBytes += piece.length;
        },
        sizeBytes: () => sizeBytes,
        save: () => pieces,
        contents: () => [Buffer.concat(pieces)],
      };
    },
  };
}
