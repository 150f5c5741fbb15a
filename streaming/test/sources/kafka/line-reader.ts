import { onTestFinished } from "vitest";
import { kafkaSource } from "../../../src/sources/kafka/kafka-source.js";

/** Hands on the bytes as they are, so that tests see just what the source laid out. */
export const rawFormat = {
  framer: () => ({
    take: (bytes) => ({ payload: bytes, byteLength: bytes.length, firstLine: 1 }),
    save: () => null,
  }),
};

export function linesOf({ payload, originOf, stampMs }) {
  const texts = Buffer.from(payload).toString().split("\n").slice(0, -1);
  return texts.map((text, line) => ({
    text,
    ...originOf(line),
    stampMs: typeof stampMs === "number" ? stampMs : stampMs[line],
  }));
}

/** Opens a source as a run would, and keeps its positions as a lake would. */
export async function openReader(url, options = {}, saved = new Map()) {
  const positions = new Map(saved);
  const warnings = [];
  const rejected = [];
  const stop = new AbortController();
  const source = await kafkaSource(
    url,
    options,
  )({
    format: rawFormat,
    positions: new Map(saved),
    once: false,
    outputs: [],
    signal: stop.signal,
    logger: { info() {}, warn: (message) => warnings.push(message) },
  });
  onTestFinished(() => source.close());

  /** `afterChunk` is given the lines so far, and ends the scan early by returning true. */
  async function scan(afterChunk = async (_lines) => false) {
    const lines = [];
    for await (const chunk of source.scan()) {
      for (const line of chunk.records ? linesOf(chunk.records) : []) lines.push(line);
      chunk.records?.release();
      rejected.push(...(chunk.rejected ?? []));
      for (const [name, position] of chunk.positions) positions.set(name, position);
      if (await afterChunk(lines)) break;
    }
    return lines;
  }
  const scanTexts = async () => (await scan()).map(({ text }) => text);
  return { source, scan, scanTexts, positions, warnings, rejected, stop };
}
