import { once } from "node:events";
import { createServer, type Server } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import { basename } from "node:path";
import { getRequestListener } from "@hono/node-server";
import { codeOf, messageOf, UsageError, WindrowError } from "@windrow/core/errors";
import { type Logger, silentLogger } from "@windrow/core/logger";
import { readSettings } from "@windrow/sinks/lake";
import { openStore } from "@windrow/sinks/stores";
import { type PictureOptions, parsePictureOptions } from "../heatmap/options.js";
import type { Backend } from "./api.js";
import { createApp, isLoopback, isOwnHost } from "./app.js";
import { LakeReader } from "./lake-reader.js";
import { LakeWatch } from "./lake-watch.js";

export interface ServeOptions extends Omit<PictureOptions, "from" | "to"> {
  readonly lake: string;
  /** 8080 unless given. 0 takes any that is free. */
  readonly port?: number;
  /** The address to listen on: 127.0.0.1 unless given. */
  readonly host?: string;
  /** Other names that browsers reach the server by, such as a proxy's. */
  readonly allowHosts?: readonly string[];
  /** Serves a lake that a stream is yet to make, instead of refusing it. */
  readonly waitForLake?: boolean;
  readonly logger?: Logger;
}

export interface LakeServer {
  readonly url: string;
  close(): Promise<void>;
}

const MAX_PORT = 65_535;
const MAX_CONNECTIONS = 512;

/** Serves a lake's live page, JSON API and metrics, until it is closed. It never writes. */
export async function serve(options: ServeOptions): Promise<LakeServer> {
  const { port = 8080, host = "127.0.0.1", allowHosts = [], logger = silentLogger } = options;
  if (!Number.isInteger(port) || port < 0 || port > MAX_PORT) {
    throw new UsageError(`--port must be a whole number from 0 to ${MAX_PORT}.`);
  }
  // Node takes no host to mean every address.
  if (host === "") throw new UsageError("--host is empty; give an address, such as 127.0.0.1.");
  const backend = await openBackend(options);
  const app = createApp(backend, (header) => isOwnHost(header, host, allowHosts));
  const server = createServer(getRequestListener(app.fetch, { overrideGlobalObjects: false }));
  server.maxConnections = MAX_CONNECTIONS;
  const url = await listen(server, port, host);
  if (!isLoopback(host)) {
    logger.warn(`Anyone who can reach ${host} can read this lake, since there is no login.`);
  }
  async function close() {
    const closed = new Promise((resolve) => server.close(resolve));
    server.closeAllConnections();
    await Promise.all([closed, backend.maps.close(), backend.histories.close()]);
  }
  return { url, close };
}

async function openBackend(options: ServeOptions): Promise<Backend> {
  const { title, unit, limits } = parsePictureOptions(options);
  const lake = openStore(options.lake);
  if (!options.waitForLake) await readSettings(lake);
  return {
    look: { title: title ?? basename(lake.location), unit, colormap: options.colormap, ...limits },
    watch: new LakeWatch(lake),
    maps: new LakeReader(new URL("./lake-maps.thread.js", import.meta.url)),
    histories: new LakeReader(new URL("./place-history.thread.js", import.meta.url)),
  };
}

async function listen(server: Server, port: number, host: string): Promise<string> {
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    const cause = codeOf(error) === "EADDRINUSE" ? "it is in use" : messageOf(error);
    throw new WindrowError(
      `Cannot listen on port ${port} of ${host}: ${cause}; choose another --port or --host.`,
    );
  }
  const address = server.address() as AddressInfo;
  return `http://${isIPv6(host) ? `[${host}]` : host}:${address.port}/`;
}
