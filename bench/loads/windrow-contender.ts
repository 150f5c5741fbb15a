import type { Contender } from "../harness/race.js";
import { streamOnce } from "./grid.js";
import { lakeDigest } from "./window-digest.js";

/** `windrow stream --once` on the files in `source`. */
export function streaming(name: string, source: string, ...flags: string[]): Contender {
  return { name, command: (out) => streamOnce(source, out, ...flags), answer: lakeDigest };
}
