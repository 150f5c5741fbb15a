export type {
  EncodedGroup,
  Field,
  PartFormat,
  PartFormatName,
  RowGroup,
  Schema,
} from "./part-format.js";
export { isPartFormatName, parsePartFormat, partFormat } from "./part-formats.js";
