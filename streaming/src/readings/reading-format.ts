import { resolve } from "node:path";
import type { Logger } from "@windrow/core/logger";
import type { PlaceKind } from "@windrow/sinks/lake/schemas";
import { locate } from "@windrow/sinks/stores/files";
import type { Format } from "../sources/format.js";
import { TextFramer } from "../text/text-framer.js";
import { Herald } from "./framing/herald.js";
import { type CutterState, SectionCutter } from "./framing/section-cutter.js";
import type { ReadingOptions } from "./options.js";
import { loadParser, parserLayout } from "./parsing/user-parser.js";
import type { ReadingsPayload } from "./payload.js";
import { type Clock, checkOptions, type Rules } from "./rules.js";
import { loadZone } from "./values/zones.js";

export type { ReadingsPayload } from "./payload.js";

/** Cuts any input into payloads for `parseReadings`. */
export interface ReadingFormat extends Format<ReadingsPayload> {
  readonly places: PlaceKind;
  /** Where readings' times come from. */
  readonly clock: Clock;
}

/** Checks the options and the files that they name. `logger` hears how the input is read. */
export async function readingFormat(
  options: ReadingOptions,
  logger: Logger,
): Promise<ReadingFormat> {
  const rules = await rulesOf(options);
  const herald = new Herald(rules, logger);
  return {
    places: rules.sensor === undefined ? "point" : "sensor",
    clock: rules.clock,

    framer(framing) {
      const origin = framing.name;
      const ownFiles = [options.locations, options.parser].filter((path) => path !== undefined);
      let fresh: CutterState = {};
      if (ownFiles.some((path) => resolve(path) === resolve(origin))) {
        fresh = { isIgnored: true };
      } else if (rules.parser !== undefined) {
        fresh = { layout: parserLayout(rules) };
        herald.announce(origin, { layout: fresh.layout!, doubts: [] });
      }
      return new TextFramer(
        framing,
        (saved) => new SectionCutter(origin, rules, herald, (saved as CutterState) ?? fresh),
      );
    },

    async *table(store, path, firstRow) {
      const { tableFrames } = await import("./framing/table-frames.js");
      yield* tableFrames(locate(store, path), firstRow, rules, herald);
    },
  };
}

async function rulesOf(options: ReadingOptions): Promise<Rules> {
  const rules = checkOptions(options);
  await loadZone(rules.timezone, () => {});
  if (rules.parser !== undefined) await loadParser(rules.parser);
  if (options.locations === undefined) return rules;
  const { packLocations } = await import("./locations.js");
  return { ...rules, locations: await packLocations(options.locations, rules) };
}
