import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { type ByteRange, type InputFile, readBytes } from "../files/input-file.js";
import {
  detectEncoding,
  ENCODING_SAMPLE_BYTES,
  isGzip,
  toUtf8,
} from "../text/character-encoding.js";
import { CARRIAGE_RETURN, endOfLine, LINE_FEED } from "./dialect.js";

const CHUNK_BYTES = 1 << 19;
const LINE_SEARCH_BYTES = 1 << 12;
const SPACE = 0x20;
const COMMA = 0x2c;

/** A file's text as UTF-8 or Latin-1, with no byte order mark. Positions count bytes of that. */
export class TextFile {
  private constructor(
    private readonly file: InputFile,
    private readonly isCompressed: boolean,
    /** Where the text begins, if the file holds it as it is. */
    private readonly textStartByte: number | undefined,
  ) {}

  static async open(file: InputFile): Promise<TextFile> {
    const head = await readBytes(file, 0, ENCODING_SAMPLE_BYTES);
    const { encoding, markBytes } = detectEncoding(head);
    const isPlain = encoding === "utf-8" && !isGzip(head);
    return new TextFile(file, isGzip(head), isPlain ? markBytes : undefined);
  }

  /** All of the text. A chunk lasts until the next is asked for. */
  chunks(): AsyncIterable<Uint8Array> {
    const stored = this.storedChunks({ startByte: 0, endByte: this.file.sizeBytes });
    return toUtf8(this.isCompressed ? gunzip(stored) : stored);
  }

  /** The lines that begin in `share`, or undefined if the text can only be read from its start. */
  async linesIn(share: ByteRange) {
    if (this.textStartByte === undefined) return undefined;
    const startByte = Math.max(this.textStartByte, await this.nextLineStart(share.startByte));
    const endByte = Math.max(startByte, await this.nextLineStart(share.endByte));
    const chunks = this.storedChunks({ startByte, endByte });
    return { position: startByte - this.textStartByte, chunks };
  }

  /** The line of the first thing at or after `position`. Only errors need it, so it reads again. */
  async lineAt(position: number): Promise<number> {
    let line = 1;
    let previous = 0;
    let bytesLeft = position;
    for await (const chunk of this.chunks()) {
      for (const byte of chunk) {
        const isBreak = byte === LINE_FEED || byte === CARRIAGE_RETURN;
        if (bytesLeft-- <= 0 && byte > SPACE && byte !== COMMA) return line;
        if (isBreak && (previous !== CARRIAGE_RETURN || byte !== LINE_FEED)) line++;
        previous = byte;
      }
    }
    return line;
  }

  private async nextLineStart(byte: number): Promise<number> {
    const { file } = this;
    if (byte === 0) return 0;
    for (let start = byte - 1; start < file.sizeBytes; start += LINE_SEARCH_BYTES) {
      const end = endOfLine(await readBytes(file, start, start + LINE_SEARCH_BYTES), 0);
      if (end >= 0) return start + end;
    }
    return file.sizeBytes;
  }

  private async *storedChunks({ startByte, endByte }: ByteRange): AsyncGenerator<Uint8Array> {
    const buffer = Buffer.allocUnsafeSlow(Math.min(CHUNK_BYTES, endByte - startByte));
    for (let at = startByte; at < endByte; at += CHUNK_BYTES) {
      const chunk = buffer.subarray(0, endByte - at);
      await this.file.read(at, chunk);
      yield chunk;
    }
  }
}

function gunzip(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  async function* copies() {
    for await (const chunk of chunks) yield Buffer.from(chunk);
  }
  // A failure reaches the caller through the stream that is returned.
  return pipeline(copies, createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
}
