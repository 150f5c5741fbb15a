import { once } from "node:events";
import { connect, createServer } from "node:net";
import { gzipSync } from "node:zlib";
import getPort from "get-port";
import { describe, expect, onTestFinished, test } from "vitest";
import { follow, readOnce } from "../follower.js";

async function serve(onConnection, port = 0) {
  const server = createServer((socket) => onConnection(socket.on("error", () => {})));
  await once(server.listen(port, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return `tcp://127.0.0.1:${server.address().port}`;
}

/** Writes `block` for as long as the socket takes it. */
function flood(socket, block) {
  const write = () => socket.write(block, (error) => error || setImmediate(write));
  write();
}

describe("connecting", () => {
  test("joins a line that is split across writes", async () => {
    const senders = [];
    const reader = await follow(await serve((socket) => senders.push(socket)));
    await reader.until(() => senders.length > 0);
    senders[0].write("one\ntw");
    await reader.until(() => reader.lines.length === 1);
    senders[0].write("o\n");
    await reader.until(() => reader.lines.length === 2);
    expect(reader.lines).toEqual(["one", "two"]);
    expect(reader.origins[1].line).toBe(2);
  });

  test("reconnects, and rejects the half line that a hang-up leaves", async () => {
    const replies = ["1,12.5\n2,1", "3,14.5\n"];
    const reader = await follow(await serve((socket) => socket.end(replies.shift())));
    await reader.until(() => reader.lines.length === 2);
    expect(reader.lines).toEqual(["1,12.5", "3,14.5"]);
    expect(reader.rejected.map(({ text }) => text)).toEqual(["2,1"]);
  });

  test("waits for a server that is not up yet, unless it is to read once", async () => {
    const port = await getPort({ host: "127.0.0.1" });
    await expect(readOnce(`tcp://127.0.0.1:${port}`)).rejects.toThrow(/was refused/);
    const reader = await follow(`tcp://127.0.0.1:${port}`);
    await reader.until(() => reader.warnings.length > 0);
    await serve((socket) => socket.write("up\n"), port);
    await reader.until(() => reader.lines.length > 0);
    expect(reader.warnings).toEqual([expect.stringContaining("trying again")]);
  });

  test("reads once to the end of the connection, gzip too", async () => {
    expect(await readOnce(await serve((socket) => socket.end(gzipSync("a\nb\n"))))).toEqual([
      "a",
      "b",
    ]);
  });

  test("gives what it holds when it is stopped", async () => {
    const reader = await follow(await serve((socket) => socket.write("a\nhalf")));
    await reader.source.wait(Infinity);
    reader.stop();
    expect(await reader.scan()).toEqual(["a"]);
    expect(reader.rejected.map(({ text }) => text)).toEqual(["half"]);
  });

  test("ends each scan though the sender never pauses, and holds little between scans", async () => {
    const line = `${"x".repeat(9999)}\n`;
    const reader = await follow(await serve((socket) => flood(socket, line.repeat(10))));
    let largestBytes = 0;
    for (let scans = 0; scans < 3; scans++) {
      await reader.source.wait(Infinity);
      for await (const { records } of reader.source.scan()) {
        largestBytes = Math.max(largestBytes, records.payload.bytes.length);
        records.release();
        await new Promise((resolve) => setTimeout(resolve, 50));
      }
    }
    expect(largestBytes).toBeGreaterThan(0);
    expect(largestBytes).toBeLessThan(2.5 * 1024 * 1024);
  });
});

describe("listening", () => {
  async function listen(options) {
    const reader = await follow("tcp://:0", { listen: true, ...options });
    const [, port] = /^Listening on tcp:\/\/127\.0\.0\.1:(\d+)/.exec(reader.notes[0]);
    const sender = () => connect(Number(port), "127.0.0.1").on("error", () => {});
    return { ...reader, port, sender };
  }

  test("keeps senders' lines apart, and each is an input until it has left", async () => {
    const { sender, until, lines, source } = await listen();
    const [first, second] = [sender(), sender()];
    first.write("a1\na");
    second.write("b1\nb");
    await until(() => lines.length === 2);
    expect(source.inputs()).toHaveLength(2);
    first.end("2\n");
    await until(() => source.inputs().length === 1);
    second.write("2\n");
    await until(() => lines.length === 4);
    expect(lines.sort()).toEqual(["a1", "a2", "b1", "b2"]);
  });

  test("reads once until those who sent have left, ignoring a probe", async () => {
    const { sender, scan } = await listen({ once: true });
    const scanned = scan();
    await once(sender().end().resume(), "close");
    sender().end("a\n");
    expect(await scanned).toEqual(["a"]);
  });

  test("turns away a sender whose line never ends, and goes on", async () => {
    const { sender, until, lines, warnings } = await listen();
    flood(sender(), "x".repeat(1 << 20));
    await until(() => warnings.length > 0);
    sender().end("a\n");
    await until(() => lines.length > 0);
    expect(warnings).toEqual([expect.stringContaining("turned away")]);
    expect(lines).toEqual(["a"]);
  });

  test("names a port that is taken", async () => {
    const { port } = await listen();
    await expect(follow(`tcp://:${port}`, { listen: true })).rejects.toThrow(/Cannot listen on/);
  });
});
