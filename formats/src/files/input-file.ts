import { messageOf, WindrowError } from "@windrow/core/errors";

/** One version of a file. If another is renamed over it, reads never return that one's bytes. */
export interface InputFile {
  readonly location: string;
  readonly sizeBytes: number;
  readonly version: string;
  /** Fills `into`, which must not reach past `sizeBytes`. */
  read(startByte: number, into: Uint8Array): Promise<void>;
  close(): void;
}

export async function readBytes(file: InputFile, startByte: number, endByte: number) {
  const bytes = Buffer.allocUnsafeSlow(Math.min(endByte, file.sizeBytes) - startByte);
  await file.read(startByte, bytes);
  return bytes;
}

/** `[startByte, endByte)`. */
export interface ByteRange {
  readonly startByte: number;
  readonly endByte: number;
}

export function beginsIn({ startByte, endByte }: ByteRange, byte: number): boolean {
  return startByte <= byte && byte < endByte;
}

/** The error to show for a failure to decode a file. One that is ours already stays as it is. */
export function damaged(location: string, cause: unknown): WindrowError {
  if (cause instanceof WindrowError) return cause;
  const message = `${location} is damaged (${messageOf(cause)}); restore it or leave it out.`;
  return new WindrowError(message, { cause });
}

export function fileInMemory(location: string, bytes: Uint8Array, version = ""): InputFile {
  return {
    location,
    version,
    sizeBytes: bytes.length,
    read: async (startByte, into) => into.set(bytes.subarray(startByte, startByte + into.length)),
    close() {},
  };
}
