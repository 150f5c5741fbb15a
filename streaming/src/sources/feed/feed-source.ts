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
/** An inbox passes its share by up to one read. */
const BUFFER_BYTES = CHUNK_BYTES + 256 * 1024;
/** The watermark moves only between scans, so a sender that never pauses must not hold one open. */
const LONGEST_SCAN_MS = 200;
const GATHERING_MS = 20;

/** Bytes that come once and cannot be asked for again. They have no positions. */
export class FeedSource<Payload> implements Source<Payload> {
  private readonly inboxes = new Set<ReceiveBuffer<Payload>>();
  private readonly buffers = new BufferPool(BUFFER_BYTES);
  private readonly news = new Notifier();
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
        this.news.ring();
      });
  }

  async *scan(): AsyncGenerator<Chunk<Payload>> {
    // A sender that has left stays an input until now, so that its last readings moved the watermark.
    this.dropFinished();
    const endMs = performance.now() + LONGEST_SCAN_MS;
    let hasGiven = false;
    do {
      for (const inbox of [...this.inboxes]) {
        const chunk = inbox.hasNews ? this.take(inbox) : undefined;
        hasGiven ||= chunk !== undefined;
        if (chunk) yield chunk;
      }
    } while (await this.hasMore(endMs));
    // What came before a failure gets its chance to be committed, if there is a next scan to fail.
    if (this.failure && (this.context.once || !hasGiven)) throw this.failure;
  }

  async wait(timeoutMs: number): Promise<void> {
    if (!this.hasNews() && !this.isOver) await this.news.wait(timeoutMs, this.context.signal);
  }

  inputs(): InputStatus[] {
    if (this.feed.input) return [{ name: this.feed.input, isCaughtUp: !this.hasNews() }];
    return [...this.inboxes].map(({ connection, hasNews }) => ({
      name: connection.name,
      isCaughtUp: !hasNews,
    }));
  }

  isExhausted(): boolean {
    return this.isOver && !this.hasNews() && !this.failure;
  }

  async close(): Promise<void> {
    this.context.signal.removeEventListener("abort", this.stop);
    this.stop();
    await this.running;
  }

  private readonly stop = (): void => {
    this.stopper.abort();
    for (const inbox of this.inboxes) inbox.hangUp();
  };

  private receive(connection: Connection): Promise<ReceiveResult> {
    const inbox = new ReceiveBuffer(connection, this.context.format, this.buffers);
    this.inboxes.add(inbox);
    const shareBytes = () => Math.min(CHUNK_BYTES, HELD_BYTES / this.inboxes.size);
    const reception = inbox.fill(shareBytes, () => this.news.ring());
    if (this.stopper.signal.aborted) inbox.hangUp();
    return reception;
  }

  private hasNews(): boolean {
    return [...this.inboxes].some((inbox) => inbox.hasNews);
  }

  /** Whether the scan goes on. With `once`, or on being stopped, it goes on to the feed's end. */
  private async hasMore(endMs: number): Promise<boolean> {
    if (this.context.once || this.stopper.signal.aborted) {
      this.dropFinished();
      while (!this.hasNews() && !this.isOver) await this.news.wait();
    } else if (performance.now() >= endMs) return false;
    await this.gather();
    return this.hasNews();
  }

  /** Lets a fast sender fill its inbox, so that chunks are few and large. */
  private async gather(): Promise<void> {
    const heldBytes = () => [...this.inboxes].reduce((sum, inbox) => sum + inbox.heldBytes, 0);
    const endMs = performance.now() + GATHERING_MS;
    for (let before = -1; heldBytes() > before && performance.now() < endMs; ) {
      before = heldBytes();
      await nextTurn();
    }
  }

  private dropFinished(): void {
    for (const inbox of this.inboxes) if (inbox.isFinished) this.inboxes.delete(inbox);
  }

  /** One of many senders whose bytes make no sense is turned away, and the others go on. */
  private take(inbox: ReceiveBuffer<Payload>): Chunk<Payload> | undefined {
    try {
      return inbox.take();
    } catch (error) {
      if (this.feed.input || !(error instanceof WindrowError)) throw error;
      this.inboxes.delete(inbox);
      inbox.hangUp();
      this.context.logger.warn(`A sender is turned away: ${error.message}`);
      const origin = { source: inbox.connection.name };
      return { rejected: [{ origin, text: "", reason: error.message }], positions: new Map() };
    }
  }
}
