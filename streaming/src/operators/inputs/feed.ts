import type { Origin, Records, Source, SourceContext } from "../../sources/source.js";

export type FeedContext = Omit<SourceContext<unknown>, "format"> & {
  /** Counts and reports a record that cannot be used. */
  reject(text: string, reason: string, origin: Origin): void;
};

/** Where a stream begins: a source, and how its records become items. */
export interface Feed<Item> {
  /** A checkpoint is refused if it changes. */
  readonly name: string;
  open(context: FeedContext): Promise<OpenFeed<Item>>;
}

export interface OpenFeed<Item, Payload = unknown> {
  readonly source: Source<Payload>;
  /** The items of some records, in slices. */
  decode(records: Records<Payload>): Iterable<readonly Item[]> | AsyncIterable<readonly Item[]>;
}
