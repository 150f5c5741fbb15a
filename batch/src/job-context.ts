import { CounterTotals } from "./counters.js";

export type OptionValue = string | number | boolean;

/** A job's own options, by the names it declares them under. */
export type JobOptions = Readonly<Record<string, OptionValue | undefined>>;

export interface OptionSpec {
  readonly name: string;
  readonly fallback: OptionValue;
  readonly help: string;
  readonly isFile: boolean;
}

/** Gives a job its options, and collects the options that it declares and its counters. */
export class JobContext {
  readonly declared = new Map<string, OptionSpec>();
  readonly counters = new CounterTotals();
  /** Stays false if a job's own constructor does not hand its argument to `super`. */
  isTaken = false;

  constructor(private readonly options: JobOptions = {}) {}

  declare(spec: OptionSpec): OptionValue {
    this.declared.set(spec.name, spec);
    return (
      (Object.hasOwn(this.options, spec.name) ? this.options[spec.name] : null) ?? spec.fallback
    );
  }
}
