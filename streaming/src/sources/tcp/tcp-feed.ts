import { once as nextEvent } from "node:events";
import { type AddressInfo, connect, createServer, type Server, type Socket } from "node:net";
import { messageOf, WindrowError } from "@windrow/core/errors";
import { bytesOf, type Connection, type Feed, type FeedContext } from "../feed/feed.js";
import { KEEP_ALIVE_MS, keepConnected } from "../feed/reconnect.js";
import type { TcpAddress } from "./tcp-address.js";

const KEEP_ALIVE = { keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS };

/** Connects to a server that sends lines. With `once`, it reads until that server hangs up. */
export function tcpFeed({ host, port, name }: TcpAddress): Feed {
  return {
    input: name,
    run: (context) =>
      keepConnected(name, context, () =>
        context.receive(connectionOf(name, connect({ host, port, ...KEEP_ALIVE }))),
      ),
  };
}

/** Accepts any number of senders. With `once`, it ends when some have sent and all have left. */
export async function listeningFeed({ host, port, name }: TcpAddress): Promise<Feed> {
  const server = createServer(KEEP_ALIVE).listen({ host, port });
  await nextEvent(server, "listening").catch((error) => {
    throw new WindrowError(
      `Cannot listen on ${name} (${messageOf(error)}); choose another address.`,
    );
  });
  const boundName = name.replace(/\d+$/, String((server.address() as AddressInfo).port));
  return {
    run(context) {
      context.logger.info(`Listening on ${boundName}.`);
      return acceptSenders(server, context);
    },
  };
}

function acceptSenders(server: Server, { receive, once, signal, logger }: FeedContext) {
  return new Promise<void>((resolve) => {
    let senderCount = 0;
    let hasHeard = false;
    const endIfDone = () => {
      const isDone = senderCount === 0 && (signal.aborted || (once && hasHeard));
      if (isDone || signal.aborted) server.close();
      if (isDone) resolve();
    };
    server.on("error", (error) => logger.warn(`A sender could not connect: ${messageOf(error)}.`));
    server.on("connection", async (socket) => {
      senderCount++;
      const host =
        socket.remoteFamily === "IPv6" ? `[${socket.remoteAddress}]` : socket.remoteAddress;
      const name = `${host}:${socket.remotePort}`;
      const { byteCount, error } = await receive(connectionOf(name, socket));
      if (error && byteCount > 0) {
        logger.warn(`The connection from ${name} broke (${messageOf(error)}).`);
      }
      hasHeard ||= byteCount > 0;
      senderCount--;
      endIfDone();
    });
    signal.addEventListener("abort", endIfDone);
    endIfDone();
  });
}

/** A sender that is killed closes its socket just as one that has finished, so no end is complete. */
function connectionOf(name: string, socket: Socket): Connection {
  return { name, bytes: bytesOf(socket), isComplete: () => false, hangUp: () => socket.destroy() };
}
