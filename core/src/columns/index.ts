export {
  type Column,
  type ColumnBatch,
  type DecimalColumn,
  dictionaryEncode,
  mapColumns,
  type ReadingBatch,
  type TextColumn,
  toTextColumn,
} from "./batches.js";
export { ByteSpan, ByteWriter, compareSpans, takeVarint } from "./byte-writer.js";
export { bytesOf, compareBytes, copyBytes, copyNumbers, isConstant } from "./bytes.js";
export {
  type CodedTexts,
  isPacked,
  type PackedTexts,
  TextPacker,
  type Texts,
  textAt,
  unpack,
} from "./packed-texts.js";
export { countingTo, gather, groupRows, lengthened } from "./typed-arrays.js";
