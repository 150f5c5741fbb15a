import { describeSource, type SourceOptions } from "../../sources/open-source.js";
import type { Records } from "../../sources/source.js";
import { type LinesPayload, lineFormat, linesOf } from "../../text/line-format.js";
import { inSlices } from "../operator.js";
import type { Feed, FeedContext } from "./feed.js";

export function lineFeed(location: string, options: SourceOptions): Feed<string> {
  return textFeed(location, options, ({ payload }) => inSlices(linesOf(payload)));
}

export function jsonFeed<Item>(location: string, options: SourceOptions): Feed<Item> {
  return textFeed(location, options, function* (records, context) {
    let line = 0;
    for (const texts of inSlices(linesOf(records.payload))) {
      const items: Item[] = [];
      for (const text of texts) {
        const item = parseObject(text);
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

function textFeed<Item>(
  location: string,
  options: SourceOptions,
  decode: (records: Records<LinesPayload>, context: FeedContext) => Iterable<readonly Item[]>,
): Feed<Item> {
  const openSource = describeSource(location, options);
  return {
    name: location,
    open: async (context) => ({
      source: await openSource({ ...context, format: lineFormat }),
      decode: (records: Records<LinesPayload>) => decode(records, context),
    }),
  };
}

/** Not any JSON value: the chunk sizes in a raw HTTP feed would pass for numbers. */
function parseObject(text: string): object | undefined {
  if (!text.trimStart().startsWith("{")) return undefined;
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
