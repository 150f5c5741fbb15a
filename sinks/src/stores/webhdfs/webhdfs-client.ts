import type { IncomingMessage } from "node:http";
import { messageOf } from "@windrow/core/errors";
import type { Contents } from "../store.js";

export type Method = "GET" | "PUT" | "DELETE";

/** A request that failed. `exception` is Hadoop's name for the cause, or "" if it did not answer. */
export class WebHdfsFailure extends Error {
  constructor(
    readonly exception: string,
    message: string,
  ) {
    super(message);
  }
}

const SILENCE_LIMIT_MS = 120_000;
const HEADERS = { "content-type": "application/octet-stream", "x-xsrf-header": "windrow" };

/** Sends one request, and returns a response that is a success or a redirect. */
export async function send(method: Method, url: URL, body?: Contents): Promise<IncomingMessage> {
  // Loaded on use: every thread that opens a local file loads this module too.
  const { request } = await (url.protocol === "https:"
    ? import("node:https")
    : import("node:http"));
  const { pipeline } = await import("node:stream/promises");
  // A kept connection can turn out to be closed, and only a GET is safe to send again.
  const agent = method === "GET" ? undefined : false;
  const outgoing = request(url, { method, agent, headers: HEADERS, timeout: SILENCE_LIMIT_MS });
  let bodyError: unknown;

  async function* watchedBody(contents: Contents) {
    try {
      // The request may hold a piece for longer than its giver must keep it.
      for await (const piece of contents) yield Buffer.from(piece);
    } catch (error) {
      bodyError = error;
      throw error;
    }
  }

  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    const fail = (error: unknown) => reject(bodyError ?? noAnswer(url, error));
    outgoing.on("response", resolve).on("error", fail);
    outgoing.on("timeout", () => outgoing.destroy(new Error("it has gone silent")));
    if (body) pipeline(watchedBody(body), outgoing).catch(fail);
    else outgoing.end();
  });
  if (response.statusCode! < 400) return response;
  const failure = await refusal(url, response);
  outgoing.destroy();
  throw failure;
}

/** Asks the NameNode which DataNode serves a request, and sends it there. */
export async function sendToDataNode(method: Method, url: URL, body?: Contents) {
  const { location } = (await send(method, url)).resume().headers;
  if (!location) throw notWebHdfs(url);
  return send(method, new URL(location, url), body);
}

/** A response's bytes. A connection that breaks is a failure, never a short answer. */
export async function* bodyOf(url: URL, response: IncomingMessage): AsyncGenerator<Buffer> {
  try {
    yield* response;
  } catch (error) {
    throw noAnswer(url, error);
  }
}

export async function readJson<Answer>(url: URL, response: IncomingMessage): Promise<Answer> {
  const chunks: Buffer[] = [];
  for await (const chunk of bodyOf(url, response)) chunks.push(chunk);
  try {
    return JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    throw notWebHdfs(url);
  }
}

export function notWebHdfs({ host }: URL): WebHdfsFailure {
  const advice = "give the NameNode's HTTP port, usually 9870";
  return new WebHdfsFailure("NotWebHdfs", `${host} does not answer as WebHDFS does; ${advice}`);
}

async function refusal(url: URL, response: IncomingMessage): Promise<WebHdfsFailure> {
  if (response.statusCode === 401) {
    const message = "the cluster wants Kerberos or a token, and only user names are supported";
    return new WebHdfsFailure("Unauthorized", message);
  }
  type Answer = { RemoteException?: { exception: string; message?: string } };
  const remote = (await readJson<Answer | null>(url, response))?.RemoteException;
  if (!remote) return notWebHdfs(url);
  const [firstLine = ""] = (remote.message ?? remote.exception).split("\n");
  return new WebHdfsFailure(remote.exception, firstLine.replace(/\.$/, ""));
}

function noAnswer({ host }: URL, error: unknown): WebHdfsFailure {
  const advice = "check that it is running and can be reached from here";
  return new WebHdfsFailure("", `${host} did not answer (${messageOf(error)}); ${advice}`);
}
