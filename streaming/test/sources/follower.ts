import { lineFormat, linesOf } from "@windrow/formats/text";
import { onTestFinished, vi } from "vitest";
import { describeSource } from "../../src/sources/open-source.js";

/** Opens a source and consumes it as the engine does, keeping all that it gives. */
export async function follow(location, options = {}) {
  const { once = false, outputs = [], format = lineFormat, positions = new Map() } = options;
  const stopper = new AbortController();
  const [lines, origins, stamps, rejected, warnings, notes] = [[], [], [], [], [], []];
  const logger = { info: (note) => notes.push(note), warn: (warning) => warnings.push(warning) };
  const context = { format, positions: new Map(positions), once, outputs, logger };
  const source = await describeSource(location, options)({ ...context, signal: stopper.signal });
  onTestFinished(() => source.close());

  function consume({ records, ...chunk }) {
    for (const [index, line] of (records ? linesOf(records.payload) : []).entries()) {
      lines.push(line);
      origins.push(records.originOf(index));
      stamps.push(records.stampMs);
    }
    records?.release();
    rejected.push(...(chunk.rejected ?? []));
    for (const [key, position] of chunk.positions) {
      if (position === null) positions.delete(key);
      else positions.set(key, JSON.parse(JSON.stringify(position)));
    }
  }

  /** The lines of one scan, cut short after `maxChunks` as by a crash. */
  async function scan(maxChunks = Infinity) {
    const before = lines.length;
    let chunkCount = 0;
    for await (const chunk of source.scan()) {
      consume(chunk);
      if (++chunkCount >= maxChunks) break;
    }
    return lines.slice(before);
  }

  async function until(isDone) {
    for (await scan(); !isDone(); await scan()) await source.wait(50);
  }

  const stop = () => stopper.abort();
  return {
    source,
    lines,
    origins,
    stamps,
    rejected,
    warnings,
    notes,
    positions,
    scan,
    until,
    stop,
  };
}

/** The lines of a whole `--once` run that resumes from `positions` and updates them. */
export async function readOnce(location, positions = new Map(), options = {}) {
  return (await follow(location, { ...options, positions, once: true })).scan();
}

/** Puts the monotonic clock under the test's control. The function returned moves it on. */
export function manualClock() {
  let nowMs = performance.now();
  const spy = vi.spyOn(performance, "now").mockImplementation(() => nowMs);
  onTestFinished(() => spy.mockRestore());
  return (ms) => {
    nowMs += ms;
  };
}

export function numberedLines(prefix, count) {
  return Array.from({ length: count }, (_, index) => `${prefix},${index}`);
}

export function textOf(lines) {
  return lines.map((line) => `${line}\n`).join("");
}
