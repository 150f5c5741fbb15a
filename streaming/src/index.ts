export type { Duration } from "@windrow/core/duration";
