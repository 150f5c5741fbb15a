import type { Format } from "../sources/format.js";

export interface LinesPayload {
  readonly bytes: Uint8Array;
}

/** Plain lines of text. */
export const lineFormat: Format<LinesPayload> = {
  framer({ saved, isMessages }) {
    let line = Number(saved ?? 1);
    return {
      save: () => line,
      take(offered, isEnd) {
        const byteLength = isEnd || isMessages ? offered.length : offered.lastIndexOf(10) + 1;
        if (byteLength === 0 && !isEnd) return undefined;
        const bytes = Buffer.from(offered.buffer, offered.byteOffset, byteLength);
        const firstLine = line;
        for (let at = bytes.indexOf(10); at >= 0; at = bytes.indexOf(10, at + 1)) line++;
        return { payload: { bytes: offered.subarray(0, byteLength) }, byteLength, firstLine };
      },
    };
  },
};

/** Every line of a payload, blank ones too, without line ends. */
export function linesOf({ bytes }: LinesPayload): string[] {
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();
  const lines = text.split(/\r?\n/);
  if (lines.at(-1) === "") lines.pop();
  return lines;
}
