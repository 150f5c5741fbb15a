import { parseObjectLine } from "@windrow/formats/syntax";
import { type LinesPayload, lineFormat, linesOf } from "@windrow/formats/text";
import { describeSource, type SourceOptions } from "../../sources/open-source.js";
import type { Records } from "../../sources/source.js";
import { inSlices } from "../operator.js";
import type { Input, InputContext } from "./input.js";

export function lineInput(location: string, options: SourceOptions): Input<string> {
  return textInput(location, options, ({ payload }) => inSlices(linesOf(payload)));
}

export function jsonInput<Item>(location: string, options: SourceOptions): Input<Item> {
  return textInput(location, options, function* (records, context) {
    let line = 0;
    for (const texts of inSlices(linesOf(records.payload))) {
      const items: Item[] = [];
      for (const text of texts) {
        const item = parseObjectLine(text);
        if (item) items.push(item as Item);
        else if (text.trim() !== "") {
          context.reject(text, "the line is not a JSON object", records.originOf(line));
        }
        line++;
      }
      yield items;
    }
  });
}

function textInput<Item>(
  location: string,
  options: SourceOptions,
  decode: (records: Records<LinesPayload>, context: InputContext) => Iterable<readonly Item[]>,
): Input<Item> {
  const openSource = describeSource(location, options);
  return {
    name: location,
    open: async (context) => ({
      source: await openSource({ ...context, format: lineFormat }),
      decode: (records: Records<LinesPayload>) => decode(records, context),
    }),
  };
}
