import { setImmediate as nextTurn } from "node:timers/promises";
import { WindrowError } from "@windrow/core/errors";
import { BufferPool } from "@windrow/core/pool";
import { CHUNK_BYTES } from "@windrow/formats/text";
import { Notifier } from "../notifier.js";
import type { Chunk, InputStatus, Source, SourceContext } from "../source.js";
import type { Connection, Feed, ReceiveResult } from "./feed.js";
import { ReceiveBuffer } from "./receive-buffer.js";

/** All senders together hold about this much before they are made to wait. */
const HELD_BYTES = 16 * CHUNK_BYTES;
/** A receive buffer may exceed its limit by one read. */
const BUFFER_BYTES = CHUNK_BYTES + 256 * 1024;
/** The watermark moves only between scans, so a sender that never pauses must not hold one open. */
const LONGEST_SCAN_MS = 200;
const GATHERING_MS = 20;

/** Bytes that come once and cannot be asked for again. They have no positions. */
export class FeedSource<Payload> implements Source<Payload> {
  private readonly receivers = new Set<ReceiveBuffer<Payload>>();
  private readonly buffers = new BufferPool(BUFFER_BYTES);
  private readonly updates = new Notifier();
  private readonly stopper = new AbortController();
  private readonly running: Promise<void>;
  private isOver = false;
  private failure?: unknown;

  constructor(
    private readonly feed: Feed,
    private readonly context: SourceContext<Payload>,
  ) {
    const { once, logger, signal } = context;
    if (signal.aborted) this.stop();
    signal.addEventListener("abort", this.stop);
    this.running = feed
      .run({ once, logger, signal: this.stopper.signal, receive: (each) => this.receive(each) })
      .catch((error) => {
        if (!this.stopper.signal.aborted) this.failure = error;
      })
      .finally(() => {
        this.isOver = true;
        this.updates.notify();
      });
  }

  async *scan(): AsyncGenerator<Chunk<Payload>> {
    // A sender that has left stays an input until now, so that its last readings moved the watermark.
    this.dropFinished();
    const endMs = performance.now() + LONGEST_SCAN_MS;
    let hasGiven = false;
    do {
      for (const receiver of [...this.receivers]) {
        const chunk = receiver.hasUpdate ? this.take(receiver) : undefined;
        hasGiven ||= chunk !== undefined;
        if (chunk) yield chunk;
      }
    } while (await this.hasMore(endMs));
    // The error waits for the next scan, so that what came before it can be committed.
    if (this.failure && (this.context.once || !hasGiven)) throw this.failure;
  }

  async wait(timeoutMs: number): Promise<void> {
    if (!this.hasUpdate() && !this.isOver) await this.updates.wait(timeoutMs, this.context.signal);
  }

  inputs(): InputStatus[] {
    if (this.feed.input) return [{ name: this.feed.input, isCaughtUp: !this.hasUpdate() }];
    return [...this.receivers].map(({ connection, hasUpdate }) => ({
      name: connection.name,
      isCaughtUp: !hasUpdate,
    }));
  }

  isExhausted(): boolean {
    return this.isOver && !this.hasUpdate() && !this.failure;
  }

  async close(): Promise<void> {
    this.context.signal.removeEventListener("abort", this.stop);
    this.stop();
    await this.running;
  }

  private readonly stop = (): void => {
    this.stopper.abort();
    for (const receiver of this.receivers) receiver.hangUp();
  };

  private receive(connection: Connection): Promise<ReceiveResult> {
    const receiver = new ReceiveBuffer(connection, this.context.format, this.buffers);
    this.receivers.add(receiver);
    const limitBytes = () => Math.min(CHUNK_BYTES, HELD_BYTES / this.receivers.size);
    const result = receiver.fill(limitBytes, () => this.updates.notify());
    if (this.stopper.signal.aborted) receiver.hangUp();
    return result;
  }

  private hasUpdate(): boolean {
    return [...this.receivers].some((receiver) => receiver.hasUpdate);
  }

  /** Whether the scan goes on. With `once`, or on being stopped, it goes on to the feed's end. */
  private async hasMore(endMs: number): Promise<boolean> {
    if (this.context.once || this.stopper.signal.aborted) {
      this.dropFinished();
      while (!this.hasUpdate() && !this.isOver) await this.updates.wait();
    } else if (performance.now() >= endMs) return false;
    await this.gather();
    return this.hasUpdate();
  }

  /** Lets a fast sender fill its buffer, so that chunks are few and large. */
  private async gather(): Promise<void> {
    const heldBytes = () =>
      [...this.receivers].reduce((sum, receiver) => sum + receiver.heldBytes, 0);
    const endMs = performance.now() + GATHERING_MS;
    for (let before = -1; heldBytes() > before && performance.now() < endMs; ) {
      before = heldBytes();
      await nextTurn();
    }
  }

  private dropFinished(): void {
    for (const receiver of this.receivers) if (receiver.isFinished) this.receivers.delete(receiver);
  }

  /** One of many senders whose bytes make no sense is turned away, and the others go on. */
  private take(receiver: ReceiveBuffer<Payload>): Chunk<Payload> | undefined {
    try {
      return receiver.take();
    } catch (error) {
      if (this.feed.input || !(error instanceof WindrowError)) throw error;
      this.receivers.delete(receiver);
      receiver.hangUp();
      this.context.logger.warn(`A sender is turned away: ${error.message}`);
      const origin = { source: receiver.connection.name };
      return { rejected: [{ origin, text: "", reason: error.message }], positions: new Map() };
    }
  }
}
