/** Lends buffers that threads can share, so that a long run allocates only a handful. */
export class BufferPool {
  private readonly free: SharedArrayBuffer[] = [];

  constructor(private readonly usualBytes: number) {}

  /** A buffer of at least `minBytes`, with whatever its last borrower left in it. */
  borrow(minBytes = 0): SharedArrayBuffer {
    const index = this.free.findLastIndex((buffer) => buffer.byteLength >= minBytes);
    if (index >= 0) return this.free.splice(index, 1)[0]!;
    this.free.pop();
    return new SharedArrayBuffer(Math.max(minBytes, this.usualBytes));
  }

  giveBack(buffer: SharedArrayBuffer): void {
    this.free.push(buffer);
  }
}
