import { copyBytes } from "@windrow/core/columns";
import { codeOf, messageOf } from "@windrow/core/errors";
import { inflate } from "@windrow/formats/files";
import type { Content } from "./file-content.js";

const STORED_BLOCK_BYTES = 1024 * 1024;

/**
 * The text in a gzip file. It can only be inflated from its start, so what was inflated is kept
 * from the last read's start onward, and a read further back begins again.
 */
export class GzipContent implements Content {
  damage?: Content["damage"];
  private inflater?: AsyncGenerator<Uint8Array>;
  private blocks: Uint8Array[] = [];
  /** The span that `blocks` covers. */
  private startByte = 0;
  private endByte = 0;

  constructor(private readonly stored: Content) {}

  async read(startByte: number, into: Buffer): Promise<Uint8Array> {
    if (startByte < this.startByte) this.close();
    do this.dropBefore(startByte);
    while (this.endByte < startByte + into.length && (await this.inflateMore()));

    let filled = 0;
    let skipped = startByte - this.startByte;
    for (const block of this.blocks) {
      const part = block.subarray(skipped, skipped + into.length - filled);
      copyBytes(part, into, filled);
      filled += part.length;
      skipped = 0;
    }
    return into.subarray(0, filled);
  }

  close(): void {
    void this.inflater?.return(undefined);
    this.inflater = undefined;
    this.blocks = [];
    this.startByte = 0;
    this.endByte = 0;
  }

  private dropBefore(byte: number): void {
    while (this.blocks[0] && this.startByte + this.blocks[0].length <= byte) {
      this.startByte += this.blocks.shift()!.length;
    }
  }

  /** False at the end of the text. */
  private async inflateMore(): Promise<boolean> {
    this.inflater ??= inflate(this.storedBlocks());
    try {
      const { done, value } = await this.inflater.next();
      if (done) return false;
      this.blocks.push(value);
      this.endByte += value.length;
      return true;
    } catch (error) {
      if (!codeOf(error)?.startsWith("Z_")) throw error;
      this.damage =
        codeOf(error) === "Z_BUF_ERROR"
          ? { reason: "its gzip data ends too soon", mayHeal: true }
          : { reason: `its gzip data is damaged (${messageOf(error)})`, mayHeal: false };
      return false;
    }
  }

  private async *storedBlocks(): AsyncGenerator<Uint8Array> {
    const buffer = Buffer.allocUnsafe(STORED_BLOCK_BYTES);
    for (let startByte = 0; ; startByte += buffer.length) {
      const block = await this.stored.read(startByte, buffer);
      yield block;
      if (block.length < buffer.length) return;
    }
  }
}
