export { parseJson, parseObjectLine } from "./json.js";
