export {
  type EncodedGroup,
  type Field,
  type PartFormat,
  type PartFormatName,
  type RowGroup,
  type Schema,
  uncompressedChunk,
} from "./part-format.js";
export { isPartFormatName, parsePartFormat, partFormat } from "./part-formats.js";
