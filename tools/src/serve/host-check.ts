import { isIP } from "node:net";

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
