export type {
  EncodedGroup,
  Field,
  PartFormat,
  PartFormatName,
  RowGroup,
  Schema,
} from "./part-format.js";
export { partFormat } from "./part-formats.js";
