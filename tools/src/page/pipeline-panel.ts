import { formatDuration } from "@windrow/core/time";
import { formatCount } from "@windrow/core/wording";
import { formatMoment } from "../drawing/labels.js";
import { markup } from "../drawing/markup.js";
import type { Pipeline } from "../serve/protocol.js";
import { byId, show } from "./dom.js";

export function showPipeline(pipeline: Pipeline | null): void {
  byId("pipeline").hidden = !pipeline;
  byId("empty-reason").textContent = pipeline?.readings
    ? "Readings have arrived, but the watermark has not yet passed the end of a window. " +
      "Keep the stream running, or add --once or --idle-flush to write open windows."
    : "No readings have arrived. Start a stream into this lake, if none is running:";
  if (!pipeline) return;
  const { windowMs, slideMs, watermark, heldBy, lastCommit } = pipeline;
  const windowing = `${formatDuration(windowMs)} windows, every ${formatDuration(slideMs)}`;
  show(byId("windowing"), markup`${windowing}`);
  const facts = {
    Watermark: watermark ? formatUtc(watermark) : "none yet",
    "Held back by": heldBy,
    "Last commit": lastCommit && formatUtc(lastCommit.time),
    Readings: formatCount(pipeline.readings),
    Missing: formatCount(pipeline.missing),
    Rejected: formatCount(pipeline.rejected),
    Late: formatCount(pipeline.late),
    "Stale windows": formatCount(pipeline.staleWindows),
  };
  const rows = Object.entries(facts).map(
    ([name, fact]) => fact !== null && markup`<dt>${name}</dt><dd>${fact}</dd>`,
  );
  show(byId("counts"), markup`${rows}`);
}

function formatUtc(time: string): string {
  return `${formatMoment(Date.parse(time)).replace(/\.\d+$/, "")} UTC`;
}
