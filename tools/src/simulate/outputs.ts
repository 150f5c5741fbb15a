import { once } from "node:events";
import { mkdir, rename, rm, writeFile } from "node:fs/promises";
import { connect } from "node:net";
import { join } from "node:path";
import type { Writable } from "node:stream";
import { messageOf, UsageError, WindrowError } from "@windrow/core/errors";
import { compactTime } from "@windrow/sinks/lake";
import { parseTcpAddress } from "@windrow/streaming/tcp-address";
import { checkWhole, type SimulateOptions } from "./settings.js";
import type { Sweep } from "./simulator.js";

/** Where sweeps go. */
interface SweepSink {
  send(sweep: Sweep): Promise<void>;
  close(): Promise<void>;
}

export async function openSink(options: SimulateOptions): Promise<SweepSink> {
  const { out } = options;
  if (out.startsWith("kafka://")) return kafkaSink(options);
  if (out === "-")
    return { send: (sweep) => writeSweep(sweep, process.stdout), close: async () => {} };
  if (out.startsWith("tcp://")) return socketSink(out);
  if (out !== "" && !out.includes("://")) return folderSink(out);
  throw new UsageError("--out must be a folder, tcp://host:port, kafka://host:port/topic or -.");
}

/** One file for each sweep, which appears whole: it is written under a name that readers skip. */
function folderSink(folder: string): SweepSink {
  return {
    async send({ timeMs, blocks }) {
      const name = `sweep-${compactTime(timeMs)}.csv`;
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

async function socketSink(url: string): Promise<SweepSink> {
  const { host, port, name } = parseTcpAddress(url);
  const fail = (error: unknown) => {
    throw new WindrowError(
      `Cannot send to ${name} (${messageOf(error)}); ` +
        `start a receiver there, such as "windrow stream ${name} --listen --out LAKE".`,
    );
  };
  // Each write's callback is given any error, so the event needs no handling of its own.
  const socket = connect({ host, port }).on("error", () => {});
  await once(socket, "connect").catch(fail);
  return {
    send: (sweep) => writeSweep(sweep, socket).catch(fail),
    close: async () => socket.destroySoon(),
  };
}

async function kafkaSink(options: SimulateOptions): Promise<SweepSink> {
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

async function writeSweep({ blocks }: Sweep, into: Writable): Promise<void> {
  for (const block of blocks) {
    await new Promise<void>((resolve, reject) => {
      into.write(block, (error) => (error ? reject(error) : resolve()));
    });
  }
}
