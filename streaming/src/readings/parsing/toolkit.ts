import type { LineParser } from "../options.js";
import type { Rules } from "../rules.js";
import type { Zone } from "../values/calendar.js";
import { loadZone } from "../values/zones.js";
import { Sensors } from "./sensors.js";
import { loadParser } from "./user-parser.js";

/** What a thread prepares once for a run's rules. */
export interface Toolkit {
  readonly rules: Rules;
  readonly zone: Zone | undefined;
  readonly parser: LineParser | undefined;
  readonly sensors: Sensors;
  /** Gathers warnings until a payload's result takes them. */
  readonly warnings: Set<string>;
}

/** Past this many names, a thread starts afresh, so that passing sensors do not pile up. */
const MAX_REMEMBERED_SENSORS = 1 << 21;

/** A program may run a few streams at once. */
const MAX_TOOLKITS = 8;

const toolkits = new Map<string, Toolkit>();

export async function toolkitFor(rules: Rules): Promise<Toolkit> {
  const known = toolkits.get(rules.id);
  if (known && known.sensors.names.length < MAX_REMEMBERED_SENSORS) return known;
  const toolkit = await prepare(rules);
  toolkits.set(rules.id, toolkit);
  if (toolkits.size > MAX_TOOLKITS) toolkits.delete(toolkits.keys().next().value!);
  return toolkit;
}

async function prepare(rules: Rules): Promise<Toolkit> {
  const warnings = new Set<string>();
  const repeatedHour =
    `Some times fall in an hour that clocks in ${rules.timezone} showed twice, and are taken ` +
    "as the first; times with offsets would settle it.";
  return {
    rules,
    zone: await loadZone(rules.timezone, () => warnings.add(repeatedHour)),
    parser: rules.parser === undefined ? undefined : await loadParser(rules.parser),
    sensors: new Sensors(rules.locations),
    warnings,
  };
}
