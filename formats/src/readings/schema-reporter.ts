import type { Logger } from "@windrow/core/logger";
import { severalStations } from "../inference/infer-schema.js";
import type { InferredLayout } from "../inference/inferred-layout.js";
import { printable } from "../inference/sample.js";
import type { ColumnRef, Layout, Separator, TimeStyle } from "../records/layout.js";
import { type ReadingSettings, timeStyleUnder } from "./reading-settings.js";

/** Logs each distinct layout and warning once, and refuses inputs from different stations. */
export class SchemaReporter {
  private readonly said = new Set<string>();
  /** What the latest origin showed. */
  latest: InferredLayout | undefined;
  private station: string | undefined;

  constructor(
    private readonly settings: ReadingSettings,
    private readonly logger: Logger,
  ) {}

  announce(origin: string, inferred: InferredLayout): void {
    const { layout, warnings } = inferred;
    this.latest = inferred;
    const { station } = layout.columns;
    this.station ??= station?.only;
    if (station && station.only !== this.station) {
      const place = `With ${origin}, the column ${station.name}`;
      throw severalStations(place, station.name, [this.station!, station.only]);
    }
    const description = describeLayout(layout, this.settings);
    if (this.isNew(description)) this.logger.info(`Reading ${origin} as ${description}.`);
    for (const warning of warnings) if (this.isNew(warning)) this.logger.warn(warning);
  }

  /** No look at a few short names can tell Latin-1 from GBK, Shift JIS or another code page. */
  warnOfGuessedEncoding(origin: string): void {
    if (!this.isNew("encoding")) return;
    this.logger.warn(
      `${origin} is not UTF-8, so names in it are read as Latin-1 (Windows-1252); ` +
        "if it has another encoding, such as GBK, save it as UTF-8.",
    );
  }

  private isNew(message: string): boolean {
    return this.said.size < this.said.add(message).size;
  }
}

const SEPARATOR_NAMES: Readonly<Record<Separator, string>> = {
  ",": "comma",
  ";": "semicolon",
  "\t": "tab",
  "|": "pipe",
  " ": "space",
};

const SYNTAX_NAMES = { json: "JSON", pairs: "key=value lines", parquet: "Parquet" };

const UNIT_NAMES = { s: "seconds", ms: "milliseconds", us: "microseconds", ns: "nanoseconds" };

/** How records are read, in words that follow "Reading FILE as". */
function describeLayout(layout: Layout, settings: ReadingSettings): string {
  if (layout.syntax === "parser") return `lines for ${settings.parser}`;
  const { time, position, sensor, value, where } = layout.columns;
  const syntax =
    layout.syntax === "delimited"
      ? `${SEPARATOR_NAMES[layout.separator]}-separated text with ${layout.hasHeader ? "a" : "no"} header`
      : SYNTAX_NAMES[layout.syntax];
  const style = describeStyle(timeStyleUnder(settings, layout.time), settings);
  const facts = [
    settings.clock === "data"
      ? `time from ${namesOf(time)} (${style})`
      : `time by ${settings.clock}`,
    sensor && `sensor from ${namesOf([sensor])}`,
    position.length > 0 &&
      `x from ${namesOf(position.slice(0, 1))}, y from ${namesOf(position.slice(1))}`,
    !sensor && position.length === 0 && "one station at (0, 0)",
    `value from ${value.length > 1 ? "the magnitude of " : ""}${namesOf(value)}`,
    value.some(({ decimalMark }) => decimalMark === ",") && "decimal commas",
    ...where.map(
      (column, nth) =>
        `only where ${namesOf([column])} is ${settings.where[nth]!.values.join(" or ")}`,
    ),
  ];
  return `${syntax}: ${facts.filter(Boolean).join(", ")}`;
}

function describeStyle(
  { format, unit, isCompact, order }: TimeStyle,
  { timezone = "UTC" }: ReadingSettings,
): string {
  if (format !== undefined) return `as ${format}, in ${timezone}`;
  if (unit) return `epoch ${UNIT_NAMES[unit]}`;
  const form = isCompact ? "year, month and day run together, " : order ? `${order} first, ` : "";
  return `${form}${timezone} unless stated`;
}

function namesOf(columns: readonly ColumnRef[]): string {
  return columns.map(({ name }) => printable(name)).join(" and ");
}
