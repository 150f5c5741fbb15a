import type { Logger } from "@windrow/core/logger";
import { severalStations } from "../inference/infer-schema.js";
import type { InferredLayout } from "../inference/inferred-layout.js";
import { describeLayout } from "./describe-layout.js";
import type { ReadingSettings } from "./reading-settings.js";

/** Hears how each origin of a run is read. It says what is new, and refuses what clashes. */
export class SchemaReporter {
  private readonly said = new Set<string>();
  private station: string | undefined;

  constructor(
    private readonly settings: ReadingSettings,
    private readonly logger: Logger,
  ) {}

  announce(origin: string, { layout, warnings }: InferredLayout): void {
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
