export { compress, SNAPPY_TABLE_BYTES } from "./pages/snappy";
