import type { Figure } from "./figures.js";
import type { Race, Standing } from "./race.js";

/** The default export of `cases/NAME/case.ts`. The folder's name is the case's. */
export interface Case {
  /** One line for the list of cases. */
  readonly summary: string;
  run(bench: Bench): Promise<void>;
}

export interface Bench {
  /** An empty folder, removed when the case ends. */
  readonly folder: string;
  /** How many cores every contender may use. */
  readonly cores: number;
  /** The share of the full load that was asked for: 1, or less for a trial. */
  readonly scale: number;
  /** How often to repeat what is timed. */
  readonly runs: number;
  /** Times whole processes side by side, compares their answers and reports a table. */
  race(race: Race): Promise<Standing[]>;
  /** Reports a table of what the case measured by itself. */
  report(title: string, figures: readonly Figure[]): void;
}
