import { resolve } from "node:path";
import type { Logger } from "@windrow/core/logger";
import type { PlaceKind } from "@windrow/core/places";
import type { Layout } from "../records/layout.js";
import type { SplitterState } from "../records/record-splitter.js";
import type { Format } from "../text/framing.js";
import { TextFramer } from "../text/text-framer.js";
import { loadZone } from "../values/zones.js";
import type { ReadingOptions } from "./options.js";
import { loadParser } from "./parser-context.js";
import type { ReadingsPayload } from "./payload.js";
import { type Clock, checkOptions, type ReadingSettings } from "./reading-settings.js";
import { ReadingSplitter } from "./reading-splitter.js";
import { SchemaReporter } from "./schema-reporter.js";
import { loadSplitterState } from "./stored-layout.js";
import { parserLayout } from "./user-parser.js";

/** Cuts any input into payloads for `parseReadings`. */
export interface ReadingFormat extends Format<ReadingsPayload> {
  readonly places: PlaceKind;
  /** Where readings' times come from. */
  readonly clock: Clock;
}

/** Checks the options and the files that they name. `logger` is told how the input is read. */
export async function readingFormat(
  options: ReadingOptions,
  logger: Logger,
): Promise<ReadingFormat> {
  const settings = await settingsOf(options);
  const reporter = new SchemaReporter(settings, logger);
  return {
    places: settings.sensor === undefined ? "point" : "sensor",
    clock: settings.clock,

    framer(framing) {
      const origin = framing.name;
      const ownFiles = [options.locations, options.parser].filter((path) => path !== undefined);
      let fresh: SplitterState<Layout> = {};
      if (ownFiles.some((path) => resolve(path) === resolve(origin))) {
        fresh = { isIgnored: true };
      } else if (settings.parser !== undefined) {
        fresh = { layout: parserLayout(settings) };
        reporter.announce(origin, { layout: fresh.layout!, warnings: [] });
      }
      return new TextFramer(
        framing,
        (saved) =>
          new ReadingSplitter(origin, settings, reporter, saved ? loadSplitterState(saved) : fresh),
      );
    },

    async *table(file, firstRow) {
      const { tableFrames } = await import("./parquet-frames.js");
      yield* tableFrames(file, firstRow, settings, reporter);
    },
  };
}

async function settingsOf(options: ReadingOptions): Promise<ReadingSettings> {
  const settings = checkOptions(options);
  await loadZone(settings.timezone, () => {});
  if (settings.parser !== undefined) await loadParser(settings.parser);
  if (options.locations === undefined) return settings;
  const { packLocations } = await import("./locations.js");
  return { ...settings, locations: await packLocations(options.locations, settings) };
}
