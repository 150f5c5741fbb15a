import type { ColumnBatch } from "@windrow/core/columns";
import { JobContext, type OptionValue } from "./job-context.js";

/**
 * What a mapper, combiner or reducer yields. A key is JSON. A value is JSON too, but may hold any
 * number and, except in a job's output, `Float64Array`s and `Uint8Array`s.
 */
export type Pairs<Key = unknown, Value = unknown> = Iterable<readonly [Key, Value]>;

/** A function that only gathers or sets up need not be a generator. */
// biome-ignore lint/suspicious/noConfusingVoidType: a method with no `return` is typed as void.
type MaybePairs<Key, Value> = Pairs<Key, Value> | void;

/**
 * What the first mapper is given as its value.
 * - `text`: each line. `json`: each line, parsed. `records`: each row of a lake or part file.
 * - `pairs`: each `key⇥value` line of another job's output; only this gives a key other than null.
 */
export type InputFormat = "text" | "json" | "records" | "pairs";

/** `pairs` is JSON key, tab, JSON value. `json` is the value alone. `text` is unquoted. */
export type OutputFormat = "pairs" | "json" | "text";

/** One round of map, shuffle and reduce: any of the members that a one-step job has for it. */
export type Step<Key = unknown, Value = unknown> = Omit<
  Job<Key, Value>,
  "input" | "output" | "columns" | "table" | "inputFile" | "steps"
>;

/**
 * A MapReduce job. `Key` and `Value` are what crosses its shuffle.
 * Each task makes its own instance, so fields may hold a task's state.
 */
export class Job<Key = unknown, Value = unknown> {
  /** `text` by default, or `records` for a job with a `columnMapper`. */
  declare readonly input?: InputFormat;
  /** `pairs` by default. */
  declare readonly output?: OutputFormat;
  /** The only columns to read of `records`. */
  declare readonly columns?: readonly string[];
  /** Which table of a lake to read: `windows` by default. */
  declare readonly table?: "windows" | "readings";
  /** For more than one step. Their functions are called with the job as `this`. */
  steps?(): readonly Step[];

  /** Runs once in each task, as do the other hooks. */
  mapperInit?(): MaybePairs<Key, Value>;
  /** Without one, pairs pass through. */
  mapper?(key: unknown, value: unknown): MaybePairs<Key, Value>;
  /** Takes the place of the first step's mapper, and gets the job's `columns` many rows at once. */
  columnMapper?(batch: ColumnBatch): MaybePairs<Key, Value>;
  mapperFinal?(): MaybePairs<Key, Value>;
  combinerInit?(): void;
  /** Shrinks a key's values ahead of the shuffle. It may run any number of times, or never. */
  combiner?(key: Key, values: Iterable<Value>): Pairs<Key, Value>;
  combinerFinal?(): void;
  reducerInit?(): MaybePairs<unknown, unknown>;
  /** `values` are read from disk as they are asked for, so they can be walked only once. */
  reducer?(key: Key, values: Iterable<Value>): MaybePairs<unknown, unknown>;
  reducerFinal?(): MaybePairs<unknown, unknown>;
  /** Hands each step's reducer its values in ascending order. No combiner runs in such a step. */
  declare readonly sortValues?: boolean;
  /** What to sort a value by, if not itself. It implies `sortValues`. */
  sortBy?(value: Value): unknown;
  /** The most reduce tasks to use. A step with a `reducerFinal` has 1 unless it says otherwise. */
  declare readonly reducers?: number;

  /** The file that the first mapper is reading. */
  inputFile = "";
  readonly #settings: JobContext;

  /** A job's own constructor must hand its argument, which is the runner's, on to this one. */
  constructor(settings?: unknown);
  constructor(settings = new JobContext()) {
    this.#settings = settings;
    settings.isTaken = true;
  }

  /** Declares `--name`, of the type of `fallback`, and gives its value. Call it to set a field. */
  protected option(name: string, fallback: number, help?: string): number;
  protected option(name: string, fallback: string, help?: string): string;
  protected option(name: string, fallback: boolean, help?: string): boolean;
  protected option(name: string, fallback: OptionValue, help = ""): OptionValue {
    return this.#settings.declare({ name, fallback, help, isFile: false });
  }

  /**
   * Declares `--name FILE`, and gives a path at which every task can read that file, or "" if
   * there is none. A relative `fallback` is found beside the job's own file.
   */
  protected sideFile(name: string, fallback = "", help = ""): string {
    return String(this.#settings.declare({ name, fallback, help, isFile: true }));
  }

  /** Counts from tasks that crashed and were tried again are not counted twice. */
  protected incrementCounter(group: string, name: string, amount = 1): void {
    this.#settings.counters.add(group, name, amount);
  }
}

export type JobClass = new (settings?: unknown) => Job;
