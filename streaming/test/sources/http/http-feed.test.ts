import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { follow, readOnce } from "../follower.js";

/** Answers each request with the next of `replies`, and leaves any further ones hanging. */
async function serve(...replies) {
  const server = createServer((request, response) => replies.shift()?.(response, request));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/feed`;
}

const cutAfter = (text) => (response) => response.write(text, () => response.destroy());
const streamOf = (text, headers) => (response) => response.writeHead(200, headers).end(text);
const reportOf = (text) => (response) => response.end(text);

test("follows a stream through breaks, errors and ends", async () => {
  const busy = (response) => response.writeHead(503).end("busy\n");
  const reader = await follow(
    await serve(cutAfter("a\nhal"), busy, streamOf("b"), streamOf("c\n")),
  );
  await reader.until(() => reader.lines.length === 3);
  expect(reader.lines).toEqual(["a", "b", "c"]);
  expect(reader.rejected.map(({ text }) => text)).toEqual(["hal"]);
});

test("reads a file once, and is then exhausted", async () => {
  const reader = await follow(await serve(streamOf("a\nb", { "content-length": 3, etag: "1" })));
  await reader.until(() => reader.source.isExhausted());
  expect(reader.lines).toEqual(["a", "b"]);
});

test("polls a report, and takes it only when it differs", async () => {
  const reader = await follow(await serve(reportOf("a\n"), reportOf("a\n"), reportOf("b\n")));
  await reader.until(() => reader.lines.includes("b"));
  expect(reader.lines).toEqual(["a", "b"]);
});

test("takes the data of server-sent events", async () => {
  const events = ": hello\r\n\r\nevent: wind\ndata: a\n\nid: 2\ndata:b\n\ndata: hal";
  const url = await serve(streamOf(events, { "content-type": "text/event-stream" }));
  const { scan, rejected } = await follow(url, { once: true });
  expect(await scan()).toEqual(["a", "b"]);
  expect(rejected.map(({ text }) => text)).toEqual(["hal"]);
});

test("fails a single read that is cut off", async () => {
  await expect(readOnce(await serve(cutAfter("a\nhal")))).rejects.toThrow(/was broken/);
});

test("does not retry a wrong path", async () => {
  const reader = await follow(await serve((response) => response.writeHead(404).end()));
  await expect(reader.until(() => false)).rejects.toThrow(/404 Not Found; check the path/);
});

test("sends credentials to their own server alone, and tells them to no one else", async () => {
  const heard = [];
  const hearing = (reply) => (response, request) => {
    heard.push(request.headers.authorization);
    reply(response);
  };
  const location = await serve(hearing(cutAfter("a\nhal")));
  const url = await serve(
    hearing((response) => response.writeHead(302, { location }).end()),
    (response) => response.writeHead(401).end(),
  );
  const reader = await follow(`${url.replace("//", "//me:secret@")}?token=secret`);
  const error = await reader.until(() => false).catch((error) => error);
  expect(heard).toEqual([`Basic ${btoa("me:secret")}`, undefined]);
  expect(error.message).toMatch(/401/);
  const { origins, rejected, warnings, source } = reader;
  const told = JSON.stringify([error.message, origins, rejected, warnings, source.inputs()]);
  expect(told).toContain(url);
  expect(told).not.toContain("secret");
});
