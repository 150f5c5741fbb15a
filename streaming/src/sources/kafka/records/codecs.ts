import { gunzipSync } from "node:zlib";
import { areaAfter, INPUT_START, kernel, loadInput, memoryUpTo } from "./kernel.js";

/** Throws if the bytes are malformed. */
export type Expand = (bytes: Buffer) => Uint8Array;

/** A few bytes can claim to hold gigabytes. */
const MAX_EXPANDED_BYTES = 256 * 1024 * 1024;

/** By their number in a batch's attributes. Libraries are loaded when a topic first needs them. */
const LOADERS: Readonly<Record<number, () => Promise<Expand>>> = {
  1: async () => (bytes) => gunzipSync(bytes, { maxOutputLength: MAX_EXPANDED_BYTES }),
  2: loadSnappy,
  3: async () => expandLz4Frame,
  4: loadZstd,
};

const loaded = new Map<number, Expand>();

export function needsLoading(codec: number): boolean {
  return codec in LOADERS && !loaded.has(codec);
}

export async function loadCodec(codec: number): Promise<void> {
  loaded.set(codec, await LOADERS[codec]!());
}

export function expand(codec: number, bytes: Buffer): Uint8Array {
  const expandBytes = loaded.get(codec);
  if (!expandBytes) throw new Error(`codec ${codec} is unknown`);
  return expandBytes(bytes);
}

function checkSize(byteCount: number): void {
  if (byteCount > MAX_EXPANDED_BYTES) throw new Error("it expands to more than 256 MB");
}

const XERIAL_MAGIC = Buffer.from("\x82SNAPPY\0", "latin1");
const XERIAL_HEADER_BYTES = 16;

/** Java's producer writes blocks in the framing of xerial's library; others write one bare block. */
async function loadSnappy(): Promise<Expand> {
  const { compressors } = await import("hyparquet-compressors");
  return (bytes) => {
    const isFramed = bytes.subarray(0, XERIAL_MAGIC.length).equals(XERIAL_MAGIC);
    const blocks = isFramed ? xerialBlocks(bytes) : [bytes];
    checkSize(blocks.reduce((sum, block) => sum + snappyLength(block), 0));
    return Buffer.concat(blocks.map((block) => compressors.SNAPPY!(block, snappyLength(block))));
  };
}

function xerialBlocks(bytes: Buffer): Buffer[] {
  const blocks: Buffer[] = [];
  for (let at = XERIAL_HEADER_BYTES; at < bytes.length; ) {
    const end = at + 4 + bytes.readUInt32BE(at);
    blocks.push(bytes.subarray(at + 4, end));
    at = end;
  }
  return blocks;
}

/** A block begins with its expanded length, as a varint. */
function snappyLength(block: Buffer): number {
  let length = 0;
  for (let at = 0; ; at++) {
    const byte = block.readUInt8(at);
    length += (byte & 0x7f) * 128 ** at;
    if (byte < 0x80) return length;
  }
}

const LZ4_MAGIC = 0x184d2204;
const LZ4_FLAG = { blockChecksums: 0x10, contentSize: 0x08, dictionary: 0x01 };
const LZ4_STORED_BLOCK = 2 ** 31;

/** The frame's own checksums are passed over, since the batch's covers the same bytes. */
function expandLz4Frame(frame: Buffer): Uint8Array {
  const flags = frame.readUInt8(4);
  if (frame.readUInt32LE(0) !== LZ4_MAGIC || flags & LZ4_FLAG.dictionary) {
    throw new Error("it is not an LZ4 frame");
  }
  const maxBlockBytes = 256 * 4 ** ((frame.readUInt8(5) >> 4) & 7);
  const outStart = areaAfter(loadInput(frame));
  let out = outStart;
  let at = flags & LZ4_FLAG.contentSize ? 15 : 7;
  for (let header = frame.readUInt32LE(at); header !== 0; header = frame.readUInt32LE(at)) {
    const length = header % LZ4_STORED_BLOCK;
    const start = INPUT_START + at + 4;
    at += 4 + length + (flags & LZ4_FLAG.blockChecksums ? 4 : 0);
    if (at > frame.length || length > maxBlockBytes) throw new Error("an LZ4 block is too long");
    const memory = memoryUpTo(out + maxBlockBytes);
    if (header >= LZ4_STORED_BLOCK) {
      memory.copyWithin(out, start, start + length);
      out += length;
    } else {
      out = kernel.expandLz4(start, start + length, outStart, out, out + maxBlockBytes);
      if (out === 0) throw new Error("an LZ4 block is malformed");
    }
    checkSize(out - outStart);
  }
  return memoryUpTo(out).slice(outStart, out);
}

async function loadZstd(): Promise<Expand> {
  const { ZSTDDecoder } = await import("zstddec/stream");
  const decoder = new ZSTDDecoder();
  await decoder.init();
  return (bytes) => {
    const pieces: Uint8Array[] = [];
    let byteCount = 0;
    for (const piece of decoder.decodeStreaming([bytes])) {
      // On malformed input the decoder gives empty pieces for ever.
      if (piece.length === 0 && pieces.at(-1)?.length === 0) throw new Error("it is not zstd");
      pieces.push(piece);
      byteCount += piece.length;
      checkSize(byteCount);
    }
    return Buffer.concat(pieces);
  };
}
