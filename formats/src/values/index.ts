export { decimalMarkOf } from "./numbers.js";
