import { WindrowError } from "@windrow/core/errors";
import { formatTime, type TimeRange } from "@windrow/core/time";
import { isBounded } from "@windrow/formats/tables";
import { SETTINGS_PATH } from "@windrow/sinks/lake";
import { findParts, type Part } from "@windrow/sinks/parts";
import { openStore } from "@windrow/sinks/stores";
import { listWindows } from "./lake-windows.js";
import { scanRows, type WindowSelection } from "./window-rows.js";

/** The windows of `inputs` that start in `starts`, or else the latest one that holds `atMs`. */
export async function selectRows(
  inputs: readonly string[],
  { starts, atMs }: { starts: TimeRange; atMs?: number | undefined },
): Promise<WindowSelection> {
  const range = atMs === undefined ? starts : await startHolding(inputs, atMs);
  return { parts: await findParts(inputs, { range }), starts: range };
}

export function nothingToShow(starts: TimeRange): WindrowError {
  return new WindrowError(
    isBounded(starts)
      ? "No window starts between --from and --to; widen them, or leave them out."
      : "The input has no windows yet; stream some readings into it, with --once to write them all.",
  );
}

async function startHolding(inputs: readonly string[], atMs: number): Promise<TimeRange> {
  const candidates = await Promise.all(inputs.map((input) => partsUpTo(input, atMs)));
  const starts = { fromMs: -Infinity, toMs: atMs + 1 };
  let latestMs = -Infinity;
  await scanRows({ parts: candidates.flat(), starts }, ({ windows }) => {
    for (let row = 0; windows && row < windows.startMs.length; row++) {
      if (atMs < windows.endMs[row]!) latestMs = Math.max(latestMs, windows.startMs[row]!);
    }
  });
  if (latestMs > -Infinity) return { fromMs: latestMs, toMs: latestMs + 1 };
  throw new WindrowError(
    `No window holds ${formatTime(atMs)}; leave out --at to see the times that the input covers.`,
  );
}

/** The parts that may have the last window to start by `atMs`. A lake's listing tells which. */
async function partsUpTo(input: string, atMs: number): Promise<readonly Part[]> {
  const lake = openStore(input);
  if (!(await lake.stat(SETTINGS_PATH))) return findParts([input]);
  const { windows } = await listWindows(lake, atMs + 1, 1);
  return windows[0]?.parts ?? [];
}
