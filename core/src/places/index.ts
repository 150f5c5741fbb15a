export { NameIndex } from "./name-index.js";
export type { PlaceKind } from "./place-kind.js";
export { PointIndex } from "./point-index.js";
