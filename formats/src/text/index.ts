export { detectEncoding, type TextEncoding } from "./character-encoding.js";
export {
  CHUNK_BYTES,
  FILE_CHUNK_BYTES,
  type Format,
  type Framer,
  MAX_RECORD_BYTES,
} from "./framing.js";
export { excerptOf, firstLineEnding, wholeLinesLength } from "./line-ends.js";
export { type LinesPayload, lineFormat, linesOf } from "./line-format.js";
export { LINE_FEED } from "./lines.js";
export { readFileLines } from "./text-file.js";
