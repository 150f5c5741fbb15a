export { NameIndex } from "./name-index.js";
export { PLACE_COLUMNS, type PlaceColumns, placeColumnsOf } from "./place-columns.js";
export {
  type Place,
  type PlaceIndex,
  type PlaceKind,
  type PlaceRange,
  placeIndex,
} from "./place-index.js";
export { PointIndex } from "./point-index.js";
