export interface StoreEntry {
  readonly name: string;
  readonly isFolder: boolean;
  readonly sizeBytes: number;
  readonly modifiedMs: number;
  /** Stays the same through a rename or an append. A removed file's id may be used again. */
  readonly id: string;
}

export type Contents = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/**
 * A tree of files under one root. Paths are relative to it, use `/`, and "" is the root itself.
 * Writes make the folders they need. Failures are `WindrowError`s that name the file.
 */
export interface Store {
  /** The root as a path or URL, from which `openStore` opens the same store on any thread. */
  readonly location: string;
  /** In no order. Empty for a folder that does not exist. */
  list(folder: string): Promise<StoreEntry[]>;
  stat(path: string): Promise<StoreEntry | undefined>;
  /** Fills `into`, or stops short at the end of the file. Throws `MissingFile` if there is none. */
  read(path: string, startByte: number, into: Uint8Array): Promise<number>;
  /**
   * Creates or replaces a file and makes its bytes durable. Readers may see it half written.
   * It is done with each piece of `contents` before it asks for the next.
   */
  write(path: string, contents: Contents): Promise<void>;
  /**
   * Moves a file atomically. Without `replace`, it may be a folder that holds files, and only one
   * of several moves to one name succeeds.
   * False if `from` does not exist, or if `to` does and may not be replaced.
   */
  move(from: string, to: string, options: { replace: boolean }): Promise<boolean>;
  /** Removes a file, or a folder with all it holds. A missing one is no error. */
  remove(path: string): Promise<void>;
  /** Makes the names in a folder durable. A missing one is no error. */
  sync(folder: string): Promise<void>;
}
