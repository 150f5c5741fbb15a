import type { Origin, Records, Source, SourceContext } from "../../sources/source.js";

export type InputContext = Omit<SourceContext<unknown>, "format"> & {
  /** Counts and reports a record that cannot be used. */
  reject(text: string, reason: string, origin: Origin): void;
};

/** Where a stream begins: a source, and how its records become items. */
export interface Input<Item> {
  /** A checkpoint is refused if it changes. */
  readonly name: string;
  open(context: InputContext): Promise<OpenInput<Item>>;
}

export interface OpenInput<Item, Payload = unknown> {
  readonly source: Source<Payload>;
  /** The items of some records, in slices. */
  decode(records: Records<Payload>): Iterable<readonly Item[]> | AsyncIterable<readonly Item[]>;
}
