export { isMissingWord, isPlainDecimal } from "./numbers.js";
