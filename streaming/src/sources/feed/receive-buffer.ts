import { copyBytes } from "@windrow/core/columns";
import type { BufferPool } from "@windrow/core/pool";
import { decompressed } from "@windrow/formats/files";
import {
  detectEncoding,
  excerptOf,
  type Format,
  type Framer,
  type TextEncoding,
  wholeLinesLength,
} from "@windrow/formats/text";
import { Notifier } from "../notifier.js";
import type { Chunk } from "../source.js";
import type { Connection, ReceiveResult } from "./feed.js";

const NO_POSITIONS = new Map<string, never>();

/** What a connection has brought and no scan has yet taken. While it is full, the sender waits. */
export class ReceiveBuffer<Payload> {
  /** Something has happened since the last take. */
  hasUpdate = false;
  heldBytes = 0;
  private state: "open" | "complete" | "cut" = "open";
  private pieces: Uint8Array[] = [];
  /** What the last take left. */
  private unfinishedBytes = 0;
  private arrivedMs = 0;
  private encoding?: TextEncoding;
  private isHungUp = false;
  private readonly room = new Notifier();
  private readonly framer: Framer<Payload>;

  constructor(
    readonly connection: Connection,
    format: Format<Payload>,
    private readonly buffers: BufferPool,
  ) {
    this.framer = format.framer({ name: connection.name });
  }

  get isFinished(): boolean {
    return this.state !== "open" && !this.hasUpdate;
  }

  /** Receives to the end. `limitBytes` says how much may be held for now. */
  async fill(limitBytes: () => number, onNews: () => void): Promise<ReceiveResult> {
    let byteCount = 0;
    try {
      for await (const bytes of decompressed(this.connection.bytes)) {
        byteCount += bytes.length;
        this.hold(bytes);
        onNews();
        while (this.isFull(limitBytes())) await this.room.wait();
      }
      this.state = !this.isHungUp && this.connection.isComplete() ? "complete" : "cut";
      return { byteCount };
    } catch (error) {
      this.state = "cut";
      return { byteCount, error: this.isHungUp ? undefined : error };
    } finally {
      this.hasUpdate = true;
      onNews();
    }
  }

  hangUp(): void {
    this.isHungUp = true;
    this.connection.hangUp();
    this.room.notify();
  }

  /** The whole records held. After a cut, the unfinished line is given as rejected. */
  take(): Chunk<Payload> | undefined {
    this.hasUpdate = false;
    this.room.notify();
    if (this.heldBytes === 0) return undefined;
    const buffer = this.buffers.borrow(this.heldBytes);
    const release = () => this.buffers.giveBack(buffer);
    const bytes = this.gather(buffer);
    const encoding = this.encoding ?? detectEncoding(bytes).encoding;
    const offered = bytes.subarray(
      0,
      this.state === "cut" ? wholeLinesLength(bytes, encoding) : undefined,
    );
    const frame = offered.length > 0 ? this.framer.take(offered, this.state !== "open") : undefined;
    const rest = bytes.subarray(frame?.byteLength ?? 0);
    const source = this.connection.name;
    const text = this.state === "cut" ? excerptOf(rest, encoding) : "";
    const reason = "the line was cut off before its ending";
    const rejected = text === "" ? [] : [{ origin: { source }, text, reason }];
    this.unfinishedBytes = this.state === "open" ? rest.length : 0;
    if (this.unfinishedBytes > 0) this.keep(Buffer.from(rest));

    if (!frame) {
      release();
      return text === "" ? undefined : { rejected, positions: NO_POSITIONS };
    }
    this.encoding = encoding;
    const originOf = (line: number) => ({ source, line: frame.firstLine + line });
    const records = {
      input: source,
      payload: frame.payload,
      stampMs: this.arrivedMs,
      originOf,
      release,
    };
    return { records, rejected, positions: NO_POSITIONS };
  }

  /** A long record may double between takes, so that it is not offered again for every read. */
  private isFull(limitBytes: number): boolean {
    return !this.isHungUp && this.heldBytes >= Math.max(limitBytes, 2 * this.unfinishedBytes);
  }

  private hold(bytes: Uint8Array): void {
    this.keep(bytes);
    this.arrivedMs = Date.now();
    this.hasUpdate = true;
  }

  private keep(bytes: Uint8Array): void {
    this.pieces.push(bytes);
    this.heldBytes += bytes.length;
  }

  /** Moves all that is held into `buffer`. */
  private gather(buffer: SharedArrayBuffer): Uint8Array {
    const bytes = Buffer.from(buffer, 0, this.heldBytes);
    let filled = 0;
    for (const piece of this.pieces) {
      copyBytes(piece, bytes, filled);
      filled += piece.length;
    }
    this.pieces = [];
    this.heldBytes = 0;
    return bytes;
  }
}
