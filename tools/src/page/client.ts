import { decodeMap, type MapReply } from "../serve/map-codec.js";
import type {
  ErrorReply,
  HistoryReply,
  PlaceQuery,
  StatusReply,
  WindowsReply,
} from "../serve/protocol.js";

const UNREACHABLE =
  "The server does not answer. Start windrow serve again, and this page will carry on by itself.";

export async function fetchStatus(): Promise<StatusReply> {
  return (await get("status")).json();
}

/** The latest windows, or the latest that start before `to`. */
export async function fetchWindows(to?: string): Promise<WindowsReply> {
  return (await get("windows", to ? { to } : {})).json();
}

export async function fetchMap(at: string): Promise<MapReply> {
  return decodeMap(await (await get("map", { at })).arrayBuffer());
}

export async function fetchHistory(place: PlaceQuery, at: string): Promise<HistoryReply> {
  return (await get("history", { ...place, at })).json();
}

async function get(name: string, query: Record<string, string | number> = {}): Promise<Response> {
  const pairs = Object.entries(query).map(([key, value]) => [key, String(value)]);
  const response = await fetch(`api/${name}?${new URLSearchParams(pairs)}`).catch(() => {
    throw new Error(UNREACHABLE);
  });
  if (response.ok) return response;
  const reply: ErrorReply = await response.json().catch(() => ({ error: UNREACHABLE }));
  throw new Error(reply.error);
}
