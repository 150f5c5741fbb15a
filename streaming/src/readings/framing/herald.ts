import type { Logger } from "@windrow/core/logger";
import type { Rules } from "../rules.js";
import { describeLayout } from "../sniffing/describe.js";
import type { Finding } from "../sniffing/finding.js";
import { severalStations } from "../sniffing/meaning.js";

/** Hears how each origin of a run is read. It says what is new, and refuses what clashes. */
export class Herald {
  private readonly said = new Set<string>();
  private station: string | undefined;

  constructor(
    private readonly rules: Rules,
    private readonly logger: Logger,
  ) {}

  announce(origin: string, { layout, doubts }: Finding): void {
    const { station } = layout.columns;
    this.station ??= station?.only;
    if (station && station.only !== this.station) {
      const place = `With ${origin}, the column ${station.name}`;
      throw severalStations(place, station.name, [this.station!, station.only]);
    }
    const description = describeLayout(layout, this.rules);
    if (this.isNew(description)) this.logger.info(`Reading ${origin} as ${description}.`);
    for (const doubt of doubts) if (this.isNew(doubt)) this.logger.warn(doubt);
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
