import { contains } from "@windrow/core/time";
import type { LakeStatus } from "@windrow/sinks/lake-status";

/** A provisional window may still change. A stale one is final, but lacks late readings. */
export type WindowState = "final" | "provisional" | "stale";

export function stateOf(
  startMs: number,
  { settings, watermarkMs, stale }: LakeStatus,
): WindowState {
  const isOpen = startMs + settings.windowMs > (watermarkMs ?? -Infinity);
  if (isOpen && settings.writer !== "recompute") return "provisional";
  return stale.some((starts) => contains(starts, startMs)) ? "stale" : "final";
}
