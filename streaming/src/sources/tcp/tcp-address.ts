import { UsageError } from "@windrow/core/errors";

export interface TcpAddress {
  readonly host: string;
  readonly port: number;
  /** As a URL, for messages. */
  readonly name: string;
}

const LOOPBACK = "127.0.0.1";

/** Reads `tcp://host:port`. Without a host it is loopback; an IPv6 host is in brackets. */
export function parseTcpAddress(url: string): TcpAddress {
  const [, given, port] = /^tcp:\/\/(\[[^\]]+\]|[^:/@[\]]*):(\d{1,5})\/?$/i.exec(url) ?? [];
  if (port === undefined || Number(port) > 65_535) {
    throw new UsageError(
      "A socket's address is written tcp://host:port, as in tcp://localhost:9999.",
    );
  }
  const host = given || LOOPBACK;
  return { host: host.replaceAll(/[[\]]/g, ""), port: Number(port), name: `tcp://${host}:${port}` };
}
