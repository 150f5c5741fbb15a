/** A file's bytes up to the size it was listed with, decompressed if need be. */
export interface Content {
  /** Fills `into`, or stops short at the end, and gives the part that it filled. */
  read(startByte: number, into: Buffer): Promise<Uint8Array>;
  /** Why the bytes ended too soon. It is known once a read has stopped short. */
  readonly damage?: { readonly reason: string; readonly mayHeal: boolean };
  close?(): void;
}
