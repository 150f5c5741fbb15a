import type { ChunkSummary } from "../../encoding/part-format.js";
import { CompactType, Encoding, PhysicalType } from "../constants.js";
import type { ThriftWriter } from "./thrift-writer.js";

export interface ChunkColumn {
  readonly name: Uint8Array;
  readonly physicalType: number;
}

const numberBytes = new Uint8Array(8);
const numberView = new DataView(numberBytes.buffer);

/**
 * The `ColumnChunk` of parquet.thrift. A run writes thousands of them, nearly all that its footers
 * hold, and the generated class would take several times as long.
 */
export class ColumnChunk {
  constructor(
    private readonly column: ChunkColumn,
    private readonly summary: ChunkSummary,
    private readonly rowCount: number,
    private readonly startByte: number,
  ) {}

  write(out: ThriftWriter): void {
    const { column, startByte } = this;
    const { byteLength, uncompressedBytes, codec, encoding, dictionaryBytes } = this.summary;
    out.beginStruct();
    out.i64(2, startByte); // file_offset
    out.beginStruct(3); // meta_data
    out.i32(1, column.physicalType);
    out.field(2, CompactType.list); // encodings
    out.list(CompactType.i32, 2);
    out.integer(encoding);
    out.integer(Encoding.rle);
    out.field(3, CompactType.list); // path_in_schema
    out.list(CompactType.binary, 1);
    out.binary(column.name);
    out.i32(4, codec);
    out.i64(5, this.rowCount);
    out.i64(6, uncompressedBytes); // total_uncompressed_size
    out.i64(7, byteLength); // total_compressed_size
    out.i64(9, startByte + dictionaryBytes); // data_page_offset
    if (dictionaryBytes > 0) out.i64(11, startByte); // dictionary_page_offset
    this.writeStatistics(out);
    out.endStruct();
    out.endStruct();
  }

  private writeStatistics(out: ThriftWriter): void {
    const { nullCount, bounds } = this.summary;
    out.beginStruct(12);
    out.i64(3, nullCount);
    if (bounds) {
      // The format asks for a bound of zero to cover both zeros.
      this.writeBound(out, 5, bounds[1] === 0 ? 0 : bounds[1]);
      this.writeBound(out, 6, bounds[0] === 0 ? -0 : bounds[0]);
    }
    out.endStruct();
  }

  private writeBound(out: ThriftWriter, id: number, bound: number | string): void {
    out.field(id, CompactType.binary);
    out.binary(typeof bound === "string" ? Buffer.from(bound) : this.bytesOf(bound));
  }

  private bytesOf(value: number): Uint8Array {
    if (this.column.physicalType === PhysicalType.double) numberView.setFloat64(0, value, true);
    else numberView.setBigInt64(0, BigInt(value), true);
    return numberBytes;
  }
}
