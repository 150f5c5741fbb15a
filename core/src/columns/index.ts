export {
  type Column,
  type ColumnBatch,
  type DecimalColumn,
  dictionaryEncode,
  hasPositions,
  mapColumns,
  type ReadingBatch,
  type TextColumn,
  toTextColumn,
} from "./batches.js";
export { ByteSpan, ByteWriter, compareSpans, takeVarint } from "./byte-writer.js";
export { bytesOf, compareBytes, copyBytes, copyNumbers, isConstant } from "./bytes.js";
export {
  type CodedTexts,
  countTexts,
  isPacked,
  type PackedTexts,
  TextPacker,
  type Texts,
  textAt,
  unpack,
} from "./packed-texts.js";
export { RowBuffer, type RowsToBuffer } from "./row-buffer.js";
export { SharedSpace } from "./shared-space.js";
export { countingTo, gather, groupRows, lengthened, rankCodes } from "./typed-arrays.js";
