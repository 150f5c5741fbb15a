import type { OnReadOpts } from "node:net";

const SIZE_BYTES = 4;
/** Smaller responses get memory of their own. */
const REUSE_FROM_BYTES = 64 * 1024;
/** The first bytes of another protocol, such as TLS or HTTP, read as a size above this. */
const MAX_RESPONSE_BYTES = 256 * 1024 * 1024;

/**
 * Has a socket read each response straight into one buffer, size first. Large ones take turns in
 * two buffers, so one is good until the second after it: one is decoded while the next arrives.
 */
export class ResponseReader implements OnReadOpts {
  private readonly size = Buffer.alloc(SIZE_BYTES);
  private readonly reused: Buffer[] = [Buffer.alloc(0), Buffer.alloc(0)];
  private target: Buffer = this.size;
  private filled = 0;

  constructor(
    private readonly onResponse: (response: Buffer) => void,
    private readonly onGarbage: (error: Error) => void,
  ) {}

  /** Where the next bytes go. */
  readonly buffer = (): Buffer => this.target.subarray(this.filled);

  readonly callback = (byteCount: number): boolean => {
    this.filled += byteCount;
    if (this.filled < this.target.length) return true;
    const { target } = this;
    this.target = this.size;
    this.filled = 0;
    if (target === this.size) this.beginResponse(target.readUInt32BE());
    else this.onResponse(target);
    return true;
  };

  private beginResponse(byteLength: number): void {
    if (byteLength === 0 || byteLength > MAX_RESPONSE_BYTES) {
      this.onGarbage(new Error("its answer is not in Kafka's protocol"));
      return;
    }
    this.target = this.allocate(SIZE_BYTES + byteLength);
    this.filled = this.size.copy(this.target);
  }

  private allocate(byteLength: number): Buffer {
    if (byteLength < REUSE_FROM_BYTES) return Buffer.allocUnsafe(byteLength);
    const older = this.reused.shift()!;
    const space = older.length >= byteLength ? older : Buffer.allocUnsafe(2 * byteLength);
    this.reused.push(space);
    return space.subarray(0, byteLength);
  }
}
