import { type Column, type ColumnBatch, toTextColumn } from "@windrow/core/columns";
import { growMemory, startKernel } from "@windrow/core/kernel";
import code from "#kernels/decode-column";
import type { InputFile } from "../../files/input-file.js";
import { Encoding, PhysicalType } from "../constants.js";
import type { ChunkLayout } from "./footer.js";
import { readPage, type StoredPage } from "./pages.js";

interface Kernel {
  memory: WebAssembly.Memory;
  decodeCodes(
    codes: number,
    codesEnd: number,
    bitWidth: number,
    dictionary: number,
    out: number,
    count: number,
  ): number;
  readDeltas(start: number, end: number, out: number, count: number): number;
  decompress(start: number, end: number, out: number, length: number): number;
  toDoubles(values: number, count: number): void;
  spreadOverNulls(values: number, count: number, levels: number, rowCount: number): void;
}

/** The kernel reads and writes whole blocks, so each array is followed by room for one. */
const SPARE_BYTES = 64;
/** The dictionary of definition levels is at address 0. */
const LEVELS = [0, 1];

/** Decodes our own row groups inside a kernel's memory, where a batch lasts until the next. */
export class RowGroupDecoder {
  private readonly kernel = startKernel<Kernel>(code);
  private dictionaryAt = 0;
  private levelsAt = 0;
  private inflatedAt = 0;

  async decode(file: InputFile, chunks: ChunkLayout[], rowCount: number): Promise<ColumnBatch> {
    const { memory } = this.kernel;
    const columnBytes = 8 * rowCount + SPARE_BYTES;
    const columnsAt = SPARE_BYTES;
    this.dictionaryAt = columnsAt + chunks.length * columnBytes;
    this.levelsAt = this.dictionaryAt + columnBytes;
    const inputAt = this.levelsAt + columnBytes;
    const inputBytes = Math.max(0, ...chunks.map(({ byteLength }) => byteLength));
    this.inflatedAt = inputAt + inputBytes + SPARE_BYTES;
    const inflatedBytes = Math.max(0, ...chunks.map((chunk) => chunk.inflatedBytes ?? 0));
    growMemory(memory, this.inflatedAt + inflatedBytes + SPARE_BYTES);

    const columns: Record<string, Column> = {};
    for (const [index, chunk] of chunks.entries()) {
      const input = Buffer.from(memory.buffer, inputAt, chunk.byteLength);
      await file.read(chunk.startByte, input);
      const values = this.doubles(columnsAt + index * columnBytes, rowCount);
      columns[chunk.name] = this.decodeChunk(chunk, input, values);
    }
    return { length: rowCount, columns };
  }

  private decodeChunk(chunk: ChunkLayout, input: Buffer, rows: Float64Array): Column {
    const first = this.inflate(chunk, readPage(input), 0);
    const data = first.isDictionary
      ? this.inflate(chunk, readPage(first.rest), first.body.length)
      : first;
    const levelsEnd = chunk.isOptional ? 4 + data.body.readUInt32LE() : 0;
    const body = data.body.subarray(levelsEnd);
    const values = rows.subarray(0, rows.length - chunk.nullCount);
    check(data.valueCount === rows.length && first.valueCount <= rows.length);

    if (data.encoding === Encoding.deltaBinaryPacked) {
      const { byteOffset: start } = body;
      check(this.kernel.readDeltas(start, start + body.length, rows.byteOffset, rows.length));
      return rows;
    }
    const texts = first.isDictionary
      ? this.decodePlain(chunk, first.body, this.doubles(this.dictionaryAt, first.valueCount))
      : this.decodePlain(chunk, body, values);
    if (first.isDictionary) this.decodeCodes(body.subarray(1), body[0]!, this.dictionaryAt, values);
    if (chunk.nullCount > 0) this.restoreNulls(data.body.subarray(4, levelsEnd), values, rows);
    return texts ? toTextColumn(texts, rows) : rows;
  }

  private inflate({ inflatedBytes }: ChunkLayout, page: StoredPage, offset: number): StoredPage {
    if (inflatedBytes === undefined) return page;
    const { body, uncompressedBytes: length } = page;
    const out = this.inflatedAt + offset;
    check(
      offset + length <= inflatedBytes &&
        this.kernel.decompress(body.byteOffset, body.byteOffset + body.length, out, length),
    );
    return { ...page, body: Buffer.from(this.kernel.memory.buffer, out, length) };
  }

  /** Fills `values`. For a column of text, they are positions in the texts that it returns. */
  private decodePlain(chunk: ChunkLayout, bytes: Buffer, values: Float64Array) {
    if (chunk.physicalType === PhysicalType.byteArray) {
      const texts = decodeTexts(bytes);
      check(texts.length === values.length);
      for (let index = 0; index < values.length; index++) values[index] = index;
      return texts;
    }
    check(bytes.length === values.byteLength);
    new Uint8Array(values.buffer, values.byteOffset).set(bytes);
    if (chunk.physicalType === PhysicalType.int64) {
      this.kernel.toDoubles(values.byteOffset, values.length);
    }
    return undefined;
  }

  private decodeCodes(codes: Buffer, bitWidth: number, dictionaryAt: number, out: Float64Array) {
    const start = codes.byteOffset;
    const end = start + codes.length;
    check(this.kernel.decodeCodes(start, end, bitWidth, dictionaryAt, out.byteOffset, out.length));
  }

  private restoreNulls(levels: Buffer, values: Float64Array, rows: Float64Array): void {
    this.doubles(0, LEVELS.length).set(LEVELS);
    this.decodeCodes(levels, 1, 0, this.doubles(this.levelsAt, rows.length));
    this.kernel.spreadOverNulls(values.byteOffset, values.length, this.levelsAt, rows.length);
  }

  private doubles(at: number, length: number): Float64Array {
    return new Float64Array(this.kernel.memory.buffer, at, length);
  }
}

function decodeTexts(bytes: Buffer): string[] {
  const texts: string[] = [];
  for (let end = 0; end < bytes.length; ) {
    const start = end + 4;
    end = start + bytes.readUInt32LE(end);
    texts.push(bytes.toString("utf8", start, end));
  }
  return texts;
}

function check(isAsExpected: boolean | number): void {
  if (!isAsExpected) throw new Error("a page has the wrong number of values");
}
