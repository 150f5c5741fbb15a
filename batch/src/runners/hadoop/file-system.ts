import { userInfo } from "node:os";
import { messageOf, WindrowError } from "@windrow/core/errors";
import { openStore } from "@windrow/sinks/stores";
import type { HadoopClient } from "./client.js";

/** Hadoop's default file system, as a store reaches it: HDFS through WebHDFS, or local files. */
export class HadoopFileSystem {
  /** Tasks act as the user who started the job, whoever YARN runs them as. */
  readonly user = process.env.HADOOP_USER_NAME || userInfo().username;

  private constructor(
    private readonly rpc: URL,
    private readonly http: URL,
  ) {}

  /** `webhdfs` is the NameNode's HTTP address, which Hadoop is otherwise asked for. */
  static async find(client: HadoopClient, webhdfs?: string): Promise<HadoopFileSystem> {
    const [defaultFs, address] = await Promise.all([
      client.setting("fs.defaultFS"),
      webhdfs ?? client.setting("dfs.namenode.http-address"),
    ]);
    if (!/^(hdfs|file):/.test(defaultFs)) {
      throw new WindrowError(`Hadoop's files are on ${defaultFs}; set its fs.defaultFS to HDFS.`);
    }
    const httpUrl = address.includes("://") ? address : `webhdfs://${address}`;
    if (!/^s?webhdfs:/.test(httpUrl) || !URL.canParse(httpUrl)) {
      throw new WindrowError(`"${address}" is not an address; give --webhdfs HOST:PORT.`);
    }
    const [rpc, http] = [new URL(defaultFs), new URL(httpUrl)];
    if (http.hostname === "0.0.0.0") http.hostname = rpc.hostname;
    const files = new HadoopFileSystem(rpc, http);
    await files.checkReachable();
    return files;
  }

  /** Where a store finds an absolute path of the default file system. */
  locate(path: string): string {
    return this.rpc.protocol === "file:" ? path : this.onHost(this.http.hostname, path);
  }

  /** Any location but an `hdfs://` one is left as it is. */
  resolve(location: string): string {
    const [, authority, path] = /^hdfs:\/\/([^/]*)(.*)$/is.exec(location) ?? [];
    if (path === undefined) return location;
    const host = authority!.replace(/:\d+$/, "");
    const isDefault = host === "" || host === this.rpc.hostname;
    return this.onHost(isDefault ? this.http.hostname : host, path);
  }

  private onHost(host: string, path: string): string {
    const { protocol, port } = this.http;
    return `${protocol}//${encodeURIComponent(this.user)}@${host}${port && `:${port}`}${path}`;
  }

  private async checkReachable(): Promise<void> {
    try {
      await openStore(this.locate("/")).stat("");
    } catch (error) {
      throw new WindrowError(`${messageOf(error)} --webhdfs sets the NameNode's HTTP address.`);
    }
  }
}
