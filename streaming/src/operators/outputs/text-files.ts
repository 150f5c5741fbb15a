import type { FileFormat } from "./part-files.js";

/** Text as it is, and anything else as JSON. */
export function toText(item: unknown): string {
  return typeof item === "string" ? item : toJson(item);
}

export function toJson(item: unknown): string {
  return JSON.stringify(item) ?? "null";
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
