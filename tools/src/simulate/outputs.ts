import { once } from "node:events";
import { mkdir, rename, rm, writeFile } from "node:fs/promises";
import { connect } from "node:net";
import { join } from "node:path";
import type { Writable } from "node:stream";
import { messageOf, UsageError, WindrowError } from "@windrow/core/errors";
import { formatTime } from "@windrow/core/time";
import { parseTcpAddress } from "@windrow/streaming/tcp-address";
import { checkWhole, type SimulateOptions } from "./settings.js";
import type { Sweep } from "./simulator.js";

/** Where sweeps go. */
interface Outlet {
  send(sweep: Sweep): Promise<void>;
  close(): Promise<void>;
}

export async function openOutlet(options: SimulateOptions): Promise<Outlet> {
  const { out } = options;
  if (out.startsWith("kafka://")) return kafkaOutlet(options);
  if (out === "-") return { send: (sweep) => pour(sweep, process.stdout), close: async () => {} };
  if (out.startsWith("tcp://")) return socketOutlet(out);
  if (out !== "" && !out.includes("://")) return folderOutlet(out);
  throw new UsageError("--out must be a folder, tcp://host:port, kafka://host:port/topic or -.");
}

/** One file for each sweep, which appears whole: it is written under a name that readers skip. */
function folderOutlet(folder: string): Outlet {
  return {
    async send({ timeMs, blocks }) {
      const name = `sweep-${formatTime(timeMs).replaceAll(/[-:]/g, "")}.csv`;
      const draft = join(folder, `.${name}.tmp`);
      try {
        await mkdir(folder, { recursive: true });
        await writeFile(draft, blocks);
        await rename(draft, join(folder, name));
      } catch (error) {
        await rm(draft, { force: true }).catch(() => {});
        throw new WindrowError(`Cannot write to ${folder} (${messageOf(error)}); check --out.`);
      }
    },
    close: async () => {},
  };
}

async function socketOutlet(url: string): Promise<Outlet> {
  const { host, port, name } = parseTcpAddress(url);
  const fail = (error: unknown) => {
    throw new WindrowError(
      `Cannot send to ${name} (${messageOf(error)}); ` +
        `start a receiver there, such as "windrow stream ${name} --listen --out LAKE".`,
    );
  };
  // Each write's callback hears of an error, so the event needs no handling of its own.
  const socket = connect({ host, port }).on("error", () => {});
  await once(socket, "connect").catch(fail);
  return {
    send: (sweep) => pour(sweep, socket).catch(fail),
    close: async () => socket.destroySoon(),
  };
}

async function kafkaOutlet(options: SimulateOptions): Promise<Outlet> {
  const perMessage = checkWhole(options.perMessage ?? 1000, "--per-message", 1);
  const { openProducer } = await import("@windrow/streaming/kafka-producer");
  // A stop lets the sweep in hand finish, so the producer is not told of it.
  const producer = await openProducer(options.out, { ...options, signal: undefined });
  return {
    async send({ blocks }) {
      for (const block of blocks) await producer.sendReadings(block, perMessage);
    },
    close: () => producer.close(),
  };
}

async function pour({ blocks }: Sweep, into: Writable): Promise<void> {
  for (const block of blocks) {
    await new Promise<void>((resolve, reject) => {
      into.write(block, (error) => (error ? reject(error) : resolve()));
    });
  }
}
