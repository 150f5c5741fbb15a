import { linesOf } from "../text/line-format.js";
import type { ParsedReadings, RejectedLine } from "./parsed-readings.js";
import type { ReadingsPayload } from "./reading-format.js";

export async function parseReadings(
  payload: ReadingsPayload,
  _stampMs: number | Float64Array,
): Promise<ParsedReadings> {
  const lines = linesOf(payload);
  const column = () => new Float64Array(lines.length);
  const [time, x, y, value] = [column(), column(), column(), column()];
  const rejected: RejectedLine[] = [];
  let length = 0;
  lines.forEach((text, line) => {
    if (text === "" || text.startsWith("time,")) return;
    const [when = "", ...numbers] = fieldsOf(text);
    time[length] = Number.isNaN(+when) ? Date.parse(when) : +when < 1e11 ? +when * 1000 : +when;
    [x[length], y[length], value[length]] = numbers.map(Number) as [number, number, number];
    if (Number.isFinite(time[length]! + x[length]! + y[length]! + value[length]!)) length++;
    else rejected.push({ line, text, reason: "the line is not time,x,y,value" });
  });
  const cut = (array: Float64Array) => array.subarray(0, length);
  const readings = { length, time: cut(time), x: cut(x), y: cut(y), value: cut(value) };
  return { readings, missing: 0, rejected, warnings: [] };
}

function fieldsOf(text: string): string[] {
  if (!text.startsWith("{")) return text.split(",");
  try {
    const { time, x, y, value } = JSON.parse(text);
    return [time, x, y, value].map(String);
  } catch {
    return [];
  }
}
