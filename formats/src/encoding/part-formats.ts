import { UsageError } from "@windrow/core/errors";
import { encodeGroup } from "../parquet/write/encode-row-group.js";
import { encodeLines } from "./json-lines.js";
import type { PartFormat, PartFormatName } from "./part-format.js";

const FORMATS: Readonly<Record<PartFormatName, PartFormat>> = {
  parquet: {
    encode: encodeGroup,
    async *assemble(schema, groups) {
      // Loaded here so that threads which only encode do without parquetjs-lite.
      const { assembleFile } = await import("../parquet/write/assemble-file.js");
      yield* assembleFile(schema, groups);
    },
  },
  json: {
    encode: encodeLines,
    async *assemble(_schema, groups) {
      for await (const group of groups) yield group.bytes;
    },
  },
};

export function partFormat(name: PartFormatName): PartFormat {
  return FORMATS[name];
}

export function isPartFormatName(name: string): name is PartFormatName {
  return Object.hasOwn(FORMATS, name);
}

export function parsePartFormat(name: string): PartFormatName {
  if (isPartFormatName(name)) return name;
  throw new UsageError(`--format is "${name}", but must be ${Object.keys(FORMATS).join(" or ")}.`);
}
