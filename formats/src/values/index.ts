export { isMissingWord } from "./numbers.js";
