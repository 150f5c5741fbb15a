import type { Place } from "@windrow/core/places";
import { NAMED } from "../jobs/place-states.js";

/**
 * What is clustered, packed as the value of a pair: the places that share the key as their `x`,
 * or the one sensor or vector that the key names.
 */
export interface Points {
  readonly y: Float64Array;
  /** One after another. */
  readonly vectors: Float64Array;
  /** Of a sensor, where it is known. */
  readonly position?: { readonly x: number; readonly y: number };
}

export type PointsKey = number | string;

export function namedPoint(vector: Float64Array): Points {
  return { y: Float64Array.of(NAMED), vectors: vector };
}

export function* membersOf(
  key: PointsKey,
  { y, vectors }: Points,
): Generator<[Place, Float64Array]> {
  const length = vectors.length / y.length;
  for (let index = 0; index < y.length; index++) {
    const vector = vectors.subarray(index * length, (index + 1) * length);
    yield [typeof key === "string" ? key : [key, y[index]!], vector];
  }
}
