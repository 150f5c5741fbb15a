/** Whether a lake's places are `(x, y)` points or named sensors. */
export type PlaceKind = "point" | "sensor";
