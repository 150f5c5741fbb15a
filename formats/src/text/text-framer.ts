import { bytesOf } from "@windrow/core/columns";
import { WindrowError } from "@windrow/core/errors";
import type { Json } from "@windrow/core/json";
import { detectEncoding, type TextEncoding } from "./character-encoding.js";
import { type Frame, type Framer, type FramerOptions, MAX_RECORD_BYTES } from "./framing.js";
import { CARRIAGE_RETURN, LINE_FEED } from "./lines.js";
import { TextChunk } from "./text-chunk.js";

/** Finds the whole records at the front of a text, whatever encoding it came in. */
export interface Splitter<Payload> {
  /** Takes all of a final text. An empty cut of any other asks for more. */
  cut(text: TextChunk): Cut<Payload>;
  save(): Json;
}

export interface Cut<Payload> {
  readonly payload: Payload;
  readonly byteLength: number;
  readonly lineEndCount: number;
}

/** What a position holds of a framer. It is a stored format: no field may be renamed. */
type StoredFramerV1 = {
  line: number;
  encoding?: TextEncoding;
  /** The last byte taken was a carriage return, so a line feed that follows ends no new line. */
  isAfterReturn?: true;
  /** What the splitter saved. */
  cutter?: Json;
};

/** Enough to tell a byte order mark, or UTF-16 without one, from a short line. */
const MIN_ENCODING_BYTES = 4;

/** Looks after encodings, line numbers and the limit on a record's length, for any `Splitter`. */
export class TextFramer<Payload> implements Framer<Payload> {
  private readonly state: StoredFramerV1;
  private readonly splitter: Splitter<Payload>;

  constructor(
    private readonly options: FramerOptions,
    makeSplitter: (saved: Json | undefined) => Splitter<Payload>,
  ) {
    this.state = { line: 1, ...(options.saved as StoredFramerV1 | undefined) };
    this.splitter = makeSplitter(this.state.cutter);
  }

  take(bytes: Uint8Array, isEnd: boolean): Frame<Payload> | undefined {
    const { state } = this;
    const isMessages = this.options.isMessages ?? false;
    const isFinal = isEnd || isMessages;
    if (!isFinal && !state.encoding && !canTellEncoding(bytes)) return undefined;
    const known = isMessages ? "utf-8" : state.encoding;
    const { encoding, markBytes } = known
      ? { encoding: known, markBytes: 0 }
      : detectEncoding(bytes);
    const utf8 = toUtf8(bytes.subarray(markBytes), encoding, isFinal);
    const start = state.isAfterReturn && utf8[0] === LINE_FEED ? 1 : 0;
    const cut = this.splitter.cut(new TextChunk(utf8.subarray(start), isMessages, isFinal));
    const taken = utf8.subarray(0, start + cut.byteLength);
    if (taken.length === 0 && !isFinal) return this.askForMore(bytes);

    const firstLine = state.line;
    state.line += cut.lineEndCount;
    if (bytes.length > 0) {
      state.encoding = encoding;
      state.isAfterReturn = taken.at(-1) === CARRIAGE_RETURN || undefined;
    }
    const byteLength = isFinal ? bytes.length : markBytes + lengthIn(encoding, taken);
    return { payload: cut.payload, byteLength, firstLine };
  }

  save(): Json {
    return { ...this.state, cutter: this.splitter.save() };
  }

  private askForMore(bytes: Uint8Array): undefined {
    const { maxRecordBytes = MAX_RECORD_BYTES } = this.options;
    if (bytes.length < maxRecordBytes) return undefined;
    throw new WindrowError(
      `The record at line ${this.state.line} of ${this.options.name} is longer than the limit of ` +
        `${maxRecordBytes >> 20} MB; check that it is text with one record to a line.`,
    );
  }
}

function canTellEncoding(head: Uint8Array): boolean {
  return head.length >= MIN_ENCODING_BYTES || head.every((byte) => byte > 0 && byte < 0x80);
}

function toUtf8(bytes: Uint8Array, encoding: TextEncoding, isFinal: boolean): Uint8Array {
  if (encoding === "utf-8") return bytes;
  const decoder = new TextDecoder(encoding, { ignoreBOM: true });
  return new TextEncoder().encode(decoder.decode(bytes, { stream: !isFinal }));
}

/** How many bytes `utf8` took up before it was converted. */
function lengthIn(encoding: TextEncoding, utf8: Uint8Array): number {
  if (encoding === "utf-8") return utf8.length;
  return 2 * bytesOf(utf8).toString().length;
}
