import { isIP } from "node:net";
import { messageOf, UsageError } from "@windrow/core/errors";
import { Hono } from "hono";
import { HTTPException } from "hono/http-exception";
import { secureHeaders } from "hono/secure-headers";
import assets from "#page-assets";
import { type Backend, createApi } from "./api.js";
import { formatMetrics, METRICS_CONTENT_TYPE } from "./metrics.js";

const SELF = ["'self'"];

/** Every route. None takes a path from the request, and none writes. */
export function createApp(backend: Backend, acceptsHost: (header: string) => boolean): Hono {
  const typed = (type: string) => ({ "Content-Type": `${type}; charset=utf-8` });
  const contentSecurityPolicy = {
    defaultSrc: ["'none'"],
    scriptSrc: SELF,
    styleSrc: SELF,
    connectSrc: SELF,
    imgSrc: ["data:"],
    baseUri: ["'none'"],
  };
  return new Hono()
    .use(secureHeaders({ contentSecurityPolicy, strictTransportSecurity: false }))
    .use(async (context, next) => {
      context.header("Cache-Control", "no-store");
      if (!acceptsHost(context.req.header("Host") ?? "")) {
        const error = "This server does not go by that name; use localhost, or add --allow-host.";
        return context.json({ error }, 403);
      }
      if (["GET", "HEAD"].includes(context.req.method)) return next();
      return context.json({ error: "This server is read-only." }, 405, { Allow: "GET, HEAD" });
    })
    .get("/", (context) => context.html(assets.html))
    .get("/page.js", (context) => context.body(assets.script, 200, typed("text/javascript")))
    .get("/page.css", (context) => context.body(assets.style, 200, typed("text/css")))
    .route("/api", createApi(backend))
    .get("/healthz", (context) =>
      backend.watch.snapshot().then(
        () => context.json({ status: "ok" }),
        (error) => context.json({ error: messageOf(error) }, 503),
      ),
    )
    .get("/metrics", async (context) => {
      const text = await formatMetrics((await backend.watch.snapshot()).status);
      return context.body(text, 200, { "Content-Type": METRICS_CONTENT_TYPE });
    })
    .notFound((context) =>
      context.json({ error: "There is nothing here; the page is at the root." }, 404),
    )
    .onError((error, context) => {
      const status =
        error instanceof HTTPException ? error.status : error instanceof UsageError ? 400 : 500;
      return context.json({ error: error.message }, status);
    });
}

const LOOPBACK = /^(localhost|127(\.\d+){3}|::1)$/i;

export function isLoopback(host: string): boolean {
  return LOOPBACK.test(host);
}

/**
 * Whether a request's Host header names this server. Another site can point a name of its own at
 * this address, and a browser would then let it read the replies. It cannot do so with a number.
 */
export function isOwnHost(header: string, boundHost: string, allowed: readonly string[]): boolean {
  const [, inBrackets, plain] = /^(?:\[([^\]]+)\]|([^:]+))(?::\d+)?$/.exec(header) ?? [];
  const name = (inBrackets ?? plain ?? "").toLowerCase();
  if (isLoopback(name) || (isIP(name) !== 0 && !isLoopback(boundHost))) return true;
  return [boundHost, ...allowed].some((host) => host.toLowerCase() === name);
}
