import type { Readable } from "node:stream";
import type { Logger } from "@windrow/core/logger";

/** One run of bytes with a header and line numbers of its own: a connection, a response, a pipe. */
export interface Connection {
  /** The input whose clock it moves. It holds no credentials. */
  readonly name: string;
  readonly bytes: AsyncIterable<Uint8Array>;
  /** Whether, now that its bytes have ended without an error, its sender is known to have finished. */
  isComplete(): boolean;
  /** Ends its bytes early. */
  hangUp(): void;
}

/** How a connection ended. */
export interface ReceiveResult {
  readonly byteCount: number;
  readonly error?: unknown;
}

export interface FeedContext {
  /** Resolves when the connection's bytes have ended. Several may be received at a time. */
  receive(connection: Connection): Promise<ReceiveResult>;
  readonly once: boolean;
  readonly signal: AbortSignal;
  readonly logger: Logger;
}

/** A source of bytes that cannot be read again. */
export interface Feed {
  /** The input that there is even between connections. Without it, each sender is its own. */
  readonly input?: string;
  /** Opens or accepts connections until there will be no more, or until the signal aborts. */
  run(context: FeedContext): Promise<void>;
}

/** A stream's bytes. Unlike its own iterator, this gives those it holds before it throws. */
export async function* bytesOf(stream: Readable): AsyncGenerator<Uint8Array> {
  try {
    yield* stream;
  } catch (error) {
    const rest: Uint8Array | null = stream.read();
    if (rest) yield rest;
    throw error;
  }
}
