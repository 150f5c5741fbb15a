import { userInfo } from "node:os";
import { posix } from "node:path";
import { UsageError, WindrowError } from "@windrow/core/errors";
import { retry } from "@windrow/core/retry";
import { locate, MissingFile } from "../files.js";
import type { Contents, Store, StoreEntry } from "../store.js";
import {
  bodyOf,
  type Method,
  notWebHdfs,
  readJson,
  send,
  sendToDataNode,
  WebHdfsFailure,
} from "./webhdfs-client.js";

interface FileStatus {
  pathSuffix: string;
  type: string;
  length: number;
  modificationTime: number;
  fileId: number;
}

interface DirectoryListing {
  partialListing: { FileStatuses: { FileStatus: FileStatus[] } };
  remainingEntries: number;
}

type Parameters = Record<string, string | number | boolean>;

const BACKOFF = { firstPauseMs: 50, longestPauseMs: 1000 };
const READ_RETRY_LIMIT_MS = 1200;

const ADVICE: Readonly<Record<string, string>> = {
  AccessControlException: "set HADOOP_USER_NAME to a user who may",
  StandbyException: "give the address of the active NameNode",
  SafeModeException: "try again once HDFS has left safe mode",
};

/**
 * A folder on HDFS, at `webhdfs://[user@]host:port/path`, or `swebhdfs://…` for TLS. The path is
 * taken as it is written, with no escapes. The user is otherwise HADOOP_USER_NAME, or this one.
 */
export class WebHdfsStore implements Store {
  readonly location: string;
  private readonly origin: string;
  private readonly root: string;
  private readonly user: string;

  constructor(location: string) {
    const [, scheme = "", authority, path] = /^(s?webhdfs):\/\/([^/]+)(.*)$/is.exec(location) ?? [];
    const address = `${/^s/i.test(scheme) ? "https" : "http"}://${authority}`;
    if (!authority || !URL.canParse(address)) {
      throw new UsageError(`${location} has no host; write it as webhdfs://host:9870/path.`);
    }
    const { origin, protocol, username } = new URL(address);
    const defaultPort = protocol === "https:" ? 9871 : 9870;
    this.origin = /:\d+$/.test(authority) ? origin : `${origin}:${defaultPort}`;
    this.root = posix.resolve("/", path!);
    this.location = `${scheme.toLowerCase()}://${authority}${this.root}`;
    this.user = decodeURIComponent(username) || process.env.HADOOP_USER_NAME || userInfo().username;
  }

  async list(folder: string): Promise<StoreEntry[]> {
    const entries: StoreEntry[] = [];
    for (;;) {
      const startAfter = entries.at(-1)?.name;
      const parameters = { op: "LISTSTATUS_BATCH", ...(startAfter && { startAfter }) };
      const page = await this.lookUp<DirectoryListing>(folder, parameters, "DirectoryListing");
      // The listing of a file is one entry with no name.
      const statuses = page?.partialListing.FileStatuses.FileStatus.filter((it) => it.pathSuffix);
      for (const status of statuses ?? []) entries.push(toEntry(status.pathSuffix, status));
      if (!page?.remainingEntries) return entries;
    }
  }

  async stat(path: string): Promise<StoreEntry | undefined> {
    const status = await this.lookUp<FileStatus>(path, { op: "GETFILESTATUS" }, "FileStatus");
    return status && toEntry(posix.basename(this.fullPath(path)), status);
  }

  read(path: string, startByte: number, into: Uint8Array): Promise<number> {
    const url = this.url(path, { op: "OPEN", offset: startByte, length: into.length });
    return this.attemptRead(path, async () => {
      let filled = 0;
      try {
        for await (const chunk of bodyOf(url, await sendToDataNode("GET", url))) {
          into.set(chunk, filled);
          filled += chunk.length;
        }
      } catch (error) {
        if (isAbsence(error)) throw new MissingFile(locate(this, path));
        if (!isPastTheEnd(error)) throw error;
      }
      return filled;
    });
  }

  write(path: string, contents: Contents): Promise<void> {
    // Without sync_block, a DataNode closes a file while its bytes are still only in memory.
    const parameters = { op: "CREATE", overwrite: true, createflag: "create,overwrite,sync_block" };
    return this.attempt("write", path, async () => {
      (await sendToDataNode("PUT", this.url(path, parameters), contents)).resume();
    });
  }

  move(from: string, to: string, { replace }: { replace: boolean }): Promise<boolean> {
    // With an option, even NONE, a rename says why it fails and never moves into a folder.
    const renameoptions = replace ? "OVERWRITE" : "NONE";
    const parameters = { op: "RENAME", destination: this.fullPath(to), renameoptions };
    const rename = () =>
      this.change("PUT", from, parameters).then(
        () => "moved",
        (error) => {
          if (isNameTaken(error) && !replace) return "taken";
          if (error.exception === "FileNotFoundException") return "missing";
          throw error;
        },
      );
    return this.attempt("write", to, async () => {
      const outcome = await rename();
      if (outcome !== "missing" || !(await this.stat(from))) return outcome === "moved";
      await this.change("PUT", posix.dirname(to), { op: "MKDIRS" });
      return (await rename()) === "moved";
    });
  }

  remove(path: string): Promise<void> {
    const parameters = { op: "DELETE", recursive: true };
    return this.attempt("remove", path, () => this.change("DELETE", path, parameters));
  }

  /** The NameNode logs each change to a name before it answers. */
  async sync(): Promise<void> {}

  private async change(method: Method, path: string, parameters: Parameters): Promise<void> {
    (await send(method, this.url(path, parameters))).resume();
  }

  /** The part of a GET's answer that is under `key`, or undefined if there is no such path. */
  private lookUp<Answer>(path: string, parameters: Parameters, key: string) {
    const url = this.url(path, parameters);
    return this.attemptRead(path, async () => {
      try {
        const answer = (await readJson<Record<string, Answer>>(url, await send("GET", url)))?.[key];
        if (!answer) throw notWebHdfs(url);
        return answer;
      } catch (error) {
        if (!isAbsence(error)) throw error;
        return undefined;
      }
    });
  }

  /** Only reads are tried again: a change whose answer was lost may have been made. */
  private attemptRead<T>(path: string, act: () => Promise<T>): Promise<T> {
    const onFailure = (error: unknown, outageMs: number) => {
      const mayPass = error instanceof WebHdfsFailure && isRetriable(error);
      if (!mayPass || outageMs >= READ_RETRY_LIMIT_MS) throw error;
    };
    return this.attempt("read", path, () => retry(act, { ...BACKOFF, onFailure }));
  }

  private async attempt<T>(verb: string, path: string, act: () => Promise<T>): Promise<T> {
    try {
      return await act();
    } catch (cause) {
      if (!(cause instanceof WebHdfsFailure)) throw cause;
      const reason = [cause.message, ADVICE[cause.exception]].filter(Boolean).join("; ");
      throw new WindrowError(`Cannot ${verb} ${locate(this, path)}: ${reason}.`, { cause });
    }
  }

  private fullPath(path: string): string {
    return posix.resolve(this.root, `./${path}`);
  }

  private url(path: string, parameters: Parameters): URL {
    const escapedPath = this.fullPath(path).split("/").map(encodeURIComponent).join("/");
    const query = Object.entries({ ...parameters, "user.name": this.user })
      .map(([name, value]) => `${name}=${encodeURIComponent(value)}`)
      .join("&");
    return new URL(`${this.origin}/webhdfs/v1${escapedPath}?${query}`);
  }
}

function toEntry(name: string, status: FileStatus): StoreEntry {
  return {
    name,
    isFolder: status.type === "DIRECTORY",
    sizeBytes: status.length,
    modifiedMs: status.modificationTime,
    id: String(status.fileId),
  };
}

function isAbsence(error: unknown): boolean {
  if (!(error instanceof WebHdfsFailure)) return false;
  return error.exception === "FileNotFoundException" || /is not a directory/.test(error.message);
}

function isNameTaken({ exception, message }: WebHdfsFailure): boolean {
  return exception === "FileAlreadyExistsException" || /must both be directories/.test(message);
}

function isPastTheEnd(error: unknown): boolean {
  return error instanceof WebHdfsFailure && /out of the range|after EOF/.test(error.message);
}

function isRetriable({ exception }: WebHdfsFailure): boolean {
  return exception === "" || exception === "RetriableException";
}
