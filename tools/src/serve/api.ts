import { UsageError } from "@windrow/core/errors";
import { formatTime, parseInstant } from "@windrow/core/time";
import type { LakeStatus } from "@windrow/sinks/lake-status";
import { type Context, Hono } from "hono";
import { HTTPException } from "hono/http-exception";
import { nearestWithin, revisionOf, stateOf } from "../summary/lake-windows.js";
import type * as maps from "./lake-maps.thread.js";
import type { LakeReader } from "./lake-reader.js";
import { type LakeWatch, MAX_LISTED_WINDOWS } from "./lake-watch.js";
import type * as histories from "./place-history.thread.js";
import type {
  HistoryReply,
  Look,
  Pipeline,
  PlaceQuery,
  StatusReply,
  WindowsReply,
} from "./protocol.js";

export interface Backend {
  readonly look: Look;
  readonly watch: LakeWatch;
  readonly maps: LakeReader<typeof maps>;
  readonly histories: LakeReader<typeof histories>;
}

/** What one request may read, for a history or a timeline. */
const MAX_READ_WINDOWS = 1000;
const MAX_READ_BYTES = 256 * 1024 * 1024;

export function createApi(backend: Backend): Hono {
  return new Hono()
    .get("/status", async (context) => context.json(await statusReply(backend)))
    .get("/windows", async (context) => context.json(await windowsReply(backend, context)))
    .get("/history", async (context) => context.json(await historyReply(backend, context)))
    .get("/map", (context) => mapReply(backend, context));
}

async function statusReply({ look, watch }: Backend): Promise<StatusReply> {
  const { status, revision } = await watch.snapshot();
  return { look, pipeline: status ? pipelineOf(status) : null, revision };
}

function pipelineOf(status: LakeStatus): Pipeline {
  const { settings, watermarkMs, heldBy, readings, missing, rejected, late, staleWindows } = status;
  const [commit] = status.shards
    .map((shard) => shard.lastCommit)
    .sort((a, b) => b.timeMs - a.timeMs);
  return {
    windowMs: settings.windowMs,
    slideMs: settings.slideMs,
    watermark: watermarkMs === null ? null : formatTime(watermarkMs),
    heldBy,
    readings,
    missing,
    rejected,
    late,
    staleWindows,
    lastCommit: commit ? { time: formatTime(commit.timeMs), durationMs: commit.durationMs } : null,
  };
}

async function windowsReply({ watch }: Backend, context: Context): Promise<WindowsReply> {
  const toMs = timeIn(context, "to");
  const { status } = await watch.snapshot();
  if (!status) return { windows: [], hasEarlier: false };
  const { windows, hasEarlier } = await watch.windowsBefore(toMs, MAX_LISTED_WINDOWS);
  const entries = windows.map((window) => ({
    start: formatTime(window.startMs),
    end: formatTime(window.startMs + status.settings.windowMs),
    state: stateOf(window.startMs, status),
    revision: revisionOf(window),
  }));
  return { windows: entries, hasEarlier };
}

async function mapReply({ watch, maps }: Backend, context: Context): Promise<Response> {
  const { atMs, around, status } = await windowsAround(watch, timeIn(context, "at"));
  const window = around.findLast(({ startMs }) => startMs <= atMs);
  if (!status || !window || atMs >= window.startMs + status.settings.windowMs) {
    throw new HTTPException(404, { message: "No window holds that time; see /api/windows." });
  }
  const { slideMs } = status.settings;
  const bytes = await maps.run("drawMap", { window, around, slideMs });
  return context.body(bytes, 200, { "Content-Type": "application/octet-stream" });
}

async function historyReply(
  { watch, histories }: Backend,
  context: Context,
): Promise<HistoryReply> {
  const place = placeIn(context);
  const { around: windows } = await windowsAround(watch, timeIn(context, "at"));
  if (windows.length === 0) return { rows: [], first: null, last: null };
  const rows = await histories.run("readHistory", { windows, place });
  return {
    rows,
    first: formatTime(windows[0]!.startMs),
    last: formatTime(windows.at(-1)!.startMs),
  };
}

/** As many windows as a request may read, on both sides of a time. Infinity is the latest start. */
async function windowsAround(watch: LakeWatch, wantedMs: number) {
  const { status, latest } = await watch.snapshot();
  const atMs = wantedMs === Infinity ? (latest.windows.at(-1)?.startMs ?? 0) : wantedMs;
  const toMs = atMs + ((status?.settings.slideMs ?? 0) * MAX_READ_WINDOWS) / 2;
  const { windows } = await watch.windowsBefore(toMs, MAX_READ_WINDOWS);
  const centreMs = windows.findLast(({ startMs }) => startMs <= atMs)?.startMs ?? atMs;
  return { atMs, status, around: nearestWithin(windows, centreMs, MAX_READ_BYTES) };
}

function timeIn({ req }: Context, name: string): number {
  // The plus of an offset that was not escaped arrives as a space.
  const text = req.query(name)?.replace(/(?<=T[\d:.]+) (?=\d\d:?\d\d$)/, "+");
  return text === undefined ? Infinity : parseInstant(text, name);
}

function placeIn({ req }: Context): PlaceQuery {
  const { sensor, x, y } = req.query();
  if (sensor !== undefined) return { sensor };
  const isNumber = (text = "") => text.trim() !== "" && Number.isFinite(Number(text));
  if (isNumber(x) && isNumber(y)) return { x: Number(x), y: Number(y) };
  throw new UsageError("Name a place, as in ?x=3&y=4 or ?sensor=KSFO.");
}
