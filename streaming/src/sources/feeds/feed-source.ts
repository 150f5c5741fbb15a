import { setImmediate as nextTurn } from "node:timers/promises";
import { BufferPool } from "@windrow/core/buffer-pool";
import { WindrowError } from "@windrow/core/errors";
import { Doorbell } from "../doorbell.js";
import { CHUNK_BYTES } from "../format.js";
import type { Chunk, InputStatus, Source, SourceContext } from "../source.js";
import type { Feed, Reception, Transmission } from "./feed.js";
import { Intake } from "./intake.js";

/** All senders together hold about this much before they are made to wait. */
const HELD_BYTES = 16 * CHUNK_BYTES;
/** An intake passes its share by up to one read. */
const BUFFER_BYTES = CHUNK_BYTES + 256 * 1024;
/** The watermark moves only between scans, so a sender that never pauses must not hold one open. */
const LONGEST_SCAN_MS = 200;
const GATHERING_MS = 20;

/** Bytes that come once and cannot be asked for again. They have no positions. */
export class FeedSource<Payload> implements Source<Payload> {
  private readonly intakes = new Set<Intake<Payload>>();
  private readonly buffers = new BufferPool(BUFFER_BYTES);
  private readonly news = new Doorbell();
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
      for (const intake of [...this.intakes]) {
        const chunk = intake.hasNews ? this.take(intake) : undefined;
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
    return [...this.intakes].map(({ transmission, hasNews }) => ({
      name: transmission.name,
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
    for (const intake of this.intakes) intake.hangUp();
  };

  private receive(transmission: Transmission): Promise<Reception> {
    const intake = new Intake(transmission, this.context.format, this.buffers);
    this.intakes.add(intake);
    const shareBytes = () => Math.min(CHUNK_BYTES, HELD_BYTES / this.intakes.size);
    const reception = intake.fill(shareBytes, () => this.news.ring());
    if (this.stopper.signal.aborted) intake.hangUp();
    return reception;
  }

  private hasNews(): boolean {
    return [...this.intakes].some((intake) => intake.hasNews);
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

  /** Lets a fast sender fill its intake, so that chunks are few and large. */
  private async gather(): Promise<void> {
    const heldBytes = () => [...this.intakes].reduce((sum, intake) => sum + intake.heldBytes, 0);
    const endMs = performance.now() + GATHERING_MS;
    for (let before = -1; heldBytes() > before && performance.now() < endMs; ) {
      before = heldBytes();
      await nextTurn();
    }
  }

  private dropFinished(): void {
    for (const intake of this.intakes) if (intake.isFinished) this.intakes.delete(intake);
  }

  /** One of many senders whose bytes make no sense is turned away, and the others go on. */
  private take(intake: Intake<Payload>): Chunk<Payload> | undefined {
    try {
      return intake.take();
    } catch (error) {
      if (this.feed.input || !(error instanceof WindrowError)) throw error;
      this.intakes.delete(intake);
      intake.hangUp();
      this.context.logger.warn(`A sender is turned away: ${error.message}`);
      const origin = { source: intake.transmission.name };
      return { rejected: [{ origin, text: "", reason: error.message }], positions: new Map() };
    }
  }
}
