import { copyNumbers } from "./bytes.js";
import { gather } from "./typed-arrays.js";

/** Hands out arrays from a buffer that threads share, and from memory of their own once it is full. */
export class SharedSpace {
  private usedBytes = 0;

  constructor(private readonly buffer = new SharedArrayBuffer(0)) {}

  /** A copy of `values`, in `order` if there is one. */
  copy<Values extends Float64Array | Int32Array>(values: Values, order?: Int32Array): Values {
    const Kind = values.constructor as new (
      buffer: ArrayBufferLike,
      at: number,
      length: number,
    ) => Values;
    const at = this.usedBytes;
    this.usedBytes += 8 * Math.ceil(values.byteLength / 8);
    const copy =
      this.usedBytes <= this.buffer.byteLength
        ? new Kind(this.buffer, at, values.length)
        : new Kind(new ArrayBuffer(values.byteLength), 0, values.length);
    if (order) gather(values, order, copy);
    else copyNumbers(values, copy);
    return copy;
  }
}
