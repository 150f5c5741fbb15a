import type { ReadingOptions } from "../../src/readings/options.js";
import { parseReadings } from "../../src/readings/parse-readings.js";
import { readingFormat } from "../../src/readings/reading-format.js";
import type { Format, Frame } from "../../src/text/framing.js";

export const T0 = Date.UTC(2017, 4, 8, 22, 20);

export interface Delivery {
  /** The offsets at which the input pauses. The framer is saved and restored at each. */
  cuts?: readonly number[];
  isMessages?: boolean;
  /** The input stays open after its last byte. */
  isLive?: boolean;
  useKernel?: boolean;
  stampMs?: number | Float64Array;
}

/** Frames `input` as a source would. */
export function* framesOf<Payload>(
  format: Format<Payload>,
  input: string | Uint8Array,
  { cuts = [], isMessages, isLive }: Delivery = {},
): Generator<Frame<Payload>> {
  const bytes = Buffer.from(input);
  let framer = format.framer({ name: "in.csv", isMessages });
  let taken = 0;
  for (const [index, end] of [...cuts, bytes.length].entries()) {
    const frame = framer.take(bytes.subarray(taken, end), index === cuts.length && !isLive);
    if (!frame) continue;
    taken += frame.byteLength;
    yield { ...frame, payload: structuredClone(frame.payload) };
    const saved = JSON.parse(JSON.stringify(framer.save()));
    if (!isLive) framer = format.framer({ name: "in.csv", isMessages, saved });
  }
  if (!isLive && taken !== bytes.length) throw new Error(`${bytes.length - taken} bytes are left`);
}

/** All that comes of `input`. A row is `[time, x, y, value]`, and then its sensor if it has one. */
export async function read(
  input: string | Uint8Array,
  options: ReadingOptions = {},
  delivery: Delivery = {},
) {
  const [said, warnings] = [[] as string[], new Set<string>()];
  const format = await readingFormat(options, {
    info: (text) => said.push(text),
    warn: (text) => warnings.add(text),
  });
  const rows: (number | string)[][] = [];
  const rejected: { line: number; text: string; reason: string }[] = [];
  let missing = 0;
  for (const { payload, firstLine } of framesOf(format, input, delivery)) {
    const parsed = await parseReadings(payload, delivery.stampMs ?? T0, delivery);
    rows.push(...rowsOf(parsed));
    rejected.push(...parsed.rejected.map((bad) => ({ ...bad, line: firstLine + bad.line })));
    missing += parsed.missing;
    for (const warning of parsed.warnings) warnings.add(warning);
  }
  return { rows, missing, rejected, said, warnings: [...warnings] };
}

export function rowsOf({ readings }: Awaited<ReturnType<typeof parseReadings>>) {
  const { length, time, x, y, value, sensor } = readings;
  return Array.from({ length }, (_row, row) => [
    ...[time, x, y, value].map((column) => column[row]!),
    ...(sensor ? [sensor.texts[sensor.codes[row]!]!] : []),
  ]);
}

export function everyByte(input: string | Uint8Array): number[] {
  return [...Buffer.from(input).keys()];
}
