import { MAX_RECORD_BYTES } from "@windrow/formats/text";

/** The `data:` lines of a `text/event-stream`, as plain lines. Comments and other fields are dropped. */
export async function* eventData(stream: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  // Latin-1 maps bytes to characters one to one, so text of any encoding comes through unchanged.
  const dataOf = (line: string) => /^(?:\xef\xbb\xbf)?data: ?(.+)/s.exec(line)?.[1];
  let unfinished = "";
  try {
    for await (const bytes of stream) {
      const lines = (unfinished + Buffer.from(bytes).toString("latin1")).split(/[\r\n]/);
      unfinished = lines.pop()!;
      if (unfinished.length > MAX_RECORD_BYTES) throw new Error("an event's line is too long");
      const data = lines.map(dataOf).filter((line) => line !== undefined);
      if (data.length > 0) yield Buffer.from(`${data.join("\n")}\n`, "latin1");
    }
  } finally {
    const cutOff = dataOf(unfinished);
    if (cutOff) yield Buffer.from(cutOff, "latin1");
  }
}
