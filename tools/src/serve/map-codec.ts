import type { Field } from "../drawing/field.js";

export interface MapReply {
  readonly field: Field;
  readonly notes: readonly string[];
  /** The one place of a timeline whose row has no sensor's name. */
  readonly station?: { readonly x: number; readonly y: number };
}

const LENGTH_BYTES = 4;

/**
 * Little-endian throughout:
 *
 *     uint32     the header's length
 *     header     JSON, padded with spaces so that what follows starts at a multiple of 8
 *     float64[]  for dots only: every x, then every y
 *     float32[]  the values
 */
export function encodeMap({ field, ...rest }: MapReply): Uint8Array<ArrayBuffer> {
  const count = field.values.length;
  const shape = { ...field, values: undefined, x: undefined, y: undefined };
  const json = new TextEncoder().encode(JSON.stringify({ ...shape, ...rest, count }));
  const headerEnd = 8 * Math.ceil((LENGTH_BYTES + json.length) / 8);
  const valuesStart = headerEnd + (field.kind === "dots" ? 16 * count : 0);
  const bytes = new Uint8Array(valuesStart + 4 * count);
  new DataView(bytes.buffer).setUint32(0, headerEnd - LENGTH_BYTES, true);
  bytes.fill(" ".charCodeAt(0), LENGTH_BYTES, headerEnd).set(json, LENGTH_BYTES);
  if (field.kind === "dots") {
    new Float64Array(bytes.buffer, headerEnd, count).set(field.x);
    new Float64Array(bytes.buffer, headerEnd + 8 * count, count).set(field.y);
  }
  new Float32Array(bytes.buffer, valuesStart, count).set(field.values);
  return bytes;
}

export function decodeMap(buffer: ArrayBuffer): MapReply {
  const headerEnd = LENGTH_BYTES + new DataView(buffer).getUint32(0, true);
  const json = new TextDecoder().decode(buffer.slice(LENGTH_BYTES, headerEnd));
  const { count, notes, station, ...shape } = JSON.parse(json);
  const values = new Float32Array(buffer, buffer.byteLength - 4 * count, count);
  const positions = shape.kind === "dots" && {
    x: new Float64Array(buffer, headerEnd, count),
    y: new Float64Array(buffer, headerEnd + 8 * count, count),
  };
  return { field: { ...shape, ...positions, values }, notes, station };
}
