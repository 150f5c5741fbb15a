import { CompactType } from "../constants.js";

export type ThriftValue = boolean | number | Buffer | ThriftValue[];

/** Reads Thrift's compact protocol with no schema: a struct is an array, indexed by field id. */
export class ThriftReader {
  offset = 0;

  constructor(private readonly bytes: Buffer) {}

  /** `Struct` describes the fields that the caller will use. Nothing checks it. */
  readStruct<Struct = ThriftValue[]>(): Struct {
    const fields: ThriftValue[] = [];
    for (let id = 0, header = this.readByte(); header !== 0; header = this.readByte()) {
      const type = header & 0x0f;
      id = header >> 4 ? id + (header >> 4) : this.readInteger();
      fields[id] = type <= CompactType.false ? type === CompactType.true : this.readValue(type);
    }
    return fields as Struct;
  }

  private readValue(type: number): ThriftValue {
    if (type <= CompactType.byte) return this.readByte();
    if (type <= CompactType.i64) return this.readInteger();
    if (type === CompactType.struct) return this.readStruct();
    if (type === CompactType.binary) return this.readBytes(this.readVarint());
    if (type === CompactType.list) return this.readList();
    if (type === CompactType.double) return this.readBytes(8).readDoubleLE();
    throw new Error("its metadata cannot be read");
  }

  private readList(): ThriftValue[] {
    const header = this.readByte();
    const size = header >> 4 === 15 ? this.readVarint() : header >> 4;
    const list: ThriftValue[] = [];
    while (list.length < size) list.push(this.readValue(header & 0x0f));
    return list;
  }

  private readBytes(length: number): Buffer {
    this.offset += length;
    return this.bytes.subarray(this.offset - length, this.offset);
  }

  private readInteger(): number {
    const zigzag = this.readVarint();
    return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
  }

  private readVarint(): number {
    let value = 0;
    for (let weight = 1; ; weight *= 0x80) {
      const byte = this.readByte();
      value += (byte & 0x7f) * weight;
      if (byte < 0x80) return value;
    }
  }

  private readByte(): number {
    const byte = this.bytes[this.offset++];
    if (byte === undefined) throw new Error("its metadata is cut short");
    return byte;
  }
}
