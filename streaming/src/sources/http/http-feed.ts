import { once as nextEvent } from "node:events";
import * as http from "node:http";
import * as https from "node:https";
import { buffer } from "node:stream/consumers";
import { UsageError, WindrowError } from "@windrow/core/errors";
import { MAX_RECORD_BYTES } from "@windrow/formats/text";
import { bytesOf, type Feed, type FeedContext } from "../feed/feed.js";
import { type Attempt, KEEP_ALIVE_MS, keepConnected } from "../feed/reconnect.js";
import { eventData } from "./server-sent-events.js";

const MAX_REDIRECTS = 5;
const POLL_MS = 1000;
const MAX_POLLED_BYTES = MAX_RECORD_BYTES;

/**
 * Follows an HTTP resource. What the end of a response means depends on its headers:
 * - With no length it is a stream, and is asked for again.
 * - With a length and a date or tag it is a file, and is read once.
 * - With a length alone it is a report of the present. It is polled, and taken when it differs.
 */
export class HttpFeed implements Feed {
  /** Without the user, password and query, where secrets are put. */
  readonly input: string;
  private readonly url: URL;
  private lastReport?: Buffer;

  constructor(address: string) {
    if (!URL.canParse(address)) {
      throw new UsageError(
        "The source is not a valid URL; write one like http://host:8080/readings.",
      );
    }
    this.url = new URL(address);
    this.input = this.url.origin + this.url.pathname;
  }

  run(context: FeedContext): Promise<void> {
    return keepConnected(this.input, context, async () =>
      this.receive(await this.request(context.signal), context),
    );
  }

  private async receive(response: http.IncomingMessage, context: FeedContext): Promise<Attempt> {
    const { headers } = response;
    const length = Number(headers["content-length"]);
    const isEvents = headers["content-type"]?.startsWith("text/event-stream");
    const isFile =
      length > MAX_POLLED_BYTES ||
      (length >= 0 && Boolean(headers.etag ?? headers["last-modified"]));
    const isReport = length >= 0 && !isFile;
    const bytes = isReport ? this.unlessRepeated(response) : bytesOf(response);
    // A response that is ended only by closing its connection looks the same when it is cut.
    const hasMarkedEnd = length >= 0 || headers["transfer-encoding"] !== undefined;
    const reception = await context.receive({
      name: this.input,
      bytes: isEvents ? eventData(bytes) : bytes,
      isComplete: () => hasMarkedEnd && !isEvents,
      hangUp: () => response.destroy(),
    });
    return { ...reception, isFinal: isFile, leastPauseMs: isReport ? POLL_MS : 0 };
  }

  private async *unlessRepeated(response: http.IncomingMessage): AsyncGenerator<Uint8Array> {
    const report = await buffer(response);
    if (!this.lastReport?.equals(report)) yield report;
    this.lastReport = report;
  }

  /** A redirect to a full URL leaves the user and password behind. */
  private async request(signal: AbortSignal): Promise<http.IncomingMessage> {
    let { url } = this;
    for (let hop = 0; hop <= MAX_REDIRECTS; hop++) {
      const response = await get(url, signal);
      const { statusCode = 0, headers } = response;
      if (statusCode < 300) return response;
      response.destroy();
      if (statusCode >= 400 || !headers.location) throw this.failureOf(statusCode);
      url = new URL(headers.location, url);
    }
    throw new WindrowError(
      `${this.input} redirects more than ${MAX_REDIRECTS} times; check the URL.`,
    );
  }

  private failureOf(status: number): Error {
    const answer = `${status} ${http.STATUS_CODES[status] ?? ""}`.trim();
    if (status >= 500 || status === 408 || status === 429)
      return new Error(`it answered ${answer}`);
    const advice = status === 401 || status === 403 ? "the user, password or token" : "the path";
    return new WindrowError(`${this.input} answered ${answer}; check ${advice} in the URL.`);
  }
}

async function get(url: URL, signal: AbortSignal): Promise<http.IncomingMessage> {
  const request = (url.protocol === "https:" ? https : http).get(url, { agent: false, signal });
  request.setSocketKeepAlive(true, KEEP_ALIVE_MS);
  // Once there is a response, errors are raised by its body.
  const [response] = await nextEvent(
    request.on("error", () => {}),
    "response",
  );
  return response;
}
