import { ByteWriter } from "@windrow/core/columns";
import { CompactType } from "../constants.js";

/** The compact form of each of Thrift's own type numbers, which generated code passes. */
const COMPACT_TYPES: Readonly<Record<number, number>> = {
  2: CompactType.true,
  8: CompactType.i32,
  10: CompactType.i64,
  11: CompactType.binary,
  12: CompactType.struct,
  15: CompactType.list,
};

/**
 * Thrift's compact protocol, into one growing buffer. Within a struct, field ids must rise by
 * 1 to 15, as those of the fields that we write do.
 */
export class ThriftWriter extends ByteWriter {
  private lastId = 0;
  private readonly outerIds: number[] = [];

  /** A struct that is a field has an id; one in a list, or by itself, has none. */
  beginStruct(id?: number): void {
    if (id !== undefined) this.field(id, CompactType.struct);
    this.outerIds.push(this.lastId);
    this.lastId = 0;
  }

  endStruct(): void {
    this.varint(0);
    this.lastId = this.outerIds.pop()!;
  }

  i32(id: number, value: number): void {
    this.field(id, CompactType.i32);
    this.integer(value);
  }

  i64(id: number, value: number): void {
    this.field(id, CompactType.i64);
    this.integer(value);
  }

  field(id: number, type: number): void {
    this.byte(((id - this.lastId) << 4) | type);
    this.lastId = id;
  }

  list(type: number, size: number): void {
    this.byte((Math.min(size, 15) << 4) | type);
    if (size >= 15) this.varint(size);
  }

  integer(value: number): void {
    this.varint(value < 0 ? -2 * value - 1 : 2 * value);
  }

  binary(bytes: Uint8Array): void {
    this.varint(bytes.length);
    this.appendBytes(bytes);
  }
}

/** Lets parquetjs-lite's Thrift types write to us. Their own protocol allocates for every byte. */
export class ThriftProtocol extends ThriftWriter {
  writeStructBegin(): void {
    this.beginStruct();
  }

  writeFieldStop(): void {
    this.endStruct();
  }

  writeFieldBegin(_name: string, type: number, id: number): void {
    this.field(id, COMPACT_TYPES[type]!);
  }

  writeListBegin(type: number, size: number): void {
    this.list(COMPACT_TYPES[type]!, size);
  }

  /** A field's truth is part of its type, which was written as true. */
  writeBool(value: boolean): void {
    if (!value) this.bytes[this.length - 1]!++;
  }

  writeI32(value: number): void {
    this.integer(value);
  }

  writeI64(value: number): void {
    this.integer(value);
  }

  writeString(text: string): void {
    this.binary(Buffer.from(text));
  }

  writeFieldEnd(): void {}
  writeListEnd(): void {}
  writeStructEnd(): void {}
}
