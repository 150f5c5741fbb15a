import { UsageError } from "@windrow/core/errors";
import type { Zone } from "../values/calendar.js";
import { loadZone } from "../values/zones.js";
import type { LineParser } from "./options.js";
import type { ReadingSettings } from "./reading-settings.js";
import { SensorDictionary } from "./sensor-dictionary.js";

/** What a thread prepares once for a run's settings. */
export interface ParserContext {
  /** Differs for each context, since each numbers sensors in its own way. */
  readonly id: number;
  readonly settings: ReadingSettings;
  readonly zone: Zone | undefined;
  readonly parser: LineParser | undefined;
  readonly sensors: SensorDictionary;
  /** Gathers warnings until a payload's result takes them. */
  readonly warnings: Set<string>;
}

/** Past this many names, a thread starts afresh, so that passing sensors do not pile up. */
const MAX_REMEMBERED_SENSORS = 1 << 21;

/** A program may run a few streams at once. */
const MAX_CONTEXTS = 8;

let contextCount = 0;
const contexts = new Map<string, ParserContext>();

export async function parserContextFor(settings: ReadingSettings): Promise<ParserContext> {
  const known = contexts.get(settings.id);
  if (known && known.sensors.names.length < MAX_REMEMBERED_SENSORS) return known;
  const context = await prepare(settings);
  contexts.set(settings.id, context);
  if (contexts.size > MAX_CONTEXTS) contexts.delete(contexts.keys().next().value!);
  return context;
}

async function prepare(settings: ReadingSettings): Promise<ParserContext> {
  const warnings = new Set<string>();
  const repeatedHour =
    `Some times fall in an hour that clocks in ${settings.timezone} showed twice, and are taken ` +
    "as the first; times with offsets would settle it.";
  return {
    id: contextCount++,
    settings,
    zone: await loadZone(settings.timezone, () => warnings.add(repeatedHour)),
    parser: settings.parser === undefined ? undefined : await loadParser(settings.parser),
    sensors: new SensorDictionary(settings.locations),
    warnings,
  };
}

export async function loadParser(path: string): Promise<LineParser> {
  const { importUserModule } = await import("@windrow/core/user-module");
  const exported = await importUserModule(path);
  const parser = exported.default ?? exported.parse;
  if (typeof parser === "function") return parser as LineParser;
  throw new UsageError(
    `--parser ${path} exports no function; write "export default (line) => ({ time, x, y, value })".`,
  );
}
