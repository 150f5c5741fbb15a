import { isUtf8 } from "node:buffer";
import type { Format } from "./framing.js";
import { decode, TextLines } from "./lines.js";
import { type Splitter, TextFramer } from "./text-framer.js";

export interface LinesPayload {
  readonly bytes: Uint8Array;
  readonly isMessages: boolean;
}

const lineSplitter: Splitter<LinesPayload> = {
  cut: (text) => ({
    payload: { bytes: text.bytes.subarray(0, text.linesEnd), isMessages: text.isMessages },
    byteLength: text.linesEnd,
    lineEndCount: text.countLineEnds(0, text.linesEnd),
  }),
  save: () => null,
};

/** Plain lines of text, in UTF-8, UTF-16 or Latin-1. */
export const lineFormat: Format<LinesPayload> = {
  framer: (options) => new TextFramer(options, () => lineSplitter),
};

/** Every line of a payload, blank ones too, without line ends. */
export function linesOf({ bytes, isMessages }: LinesPayload): string[] {
  const text = new TextLines(bytes, isMessages);
  if (!isUtf8(bytes)) return Array.from(text.lines(0, bytes.length), ({ raw }) => decode(raw));
  const whole = text.bytes.toString();
  const anyLineEnd = isMessages ? /\r?\n/ : /\r\n?|\n/;
  const lines = whole.split(whole.includes("\r") ? anyLineEnd : "\n");
  if (lines.at(-1) === "") lines.pop();
  return lines;
}
