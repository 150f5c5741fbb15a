import { UsageError } from "@windrow/core/errors";
import { LocalStore } from "./local/local-store.js";
import type { Store } from "./store.js";
import { WebHdfsStore } from "./webhdfs/webhdfs-store.js";

/** By the scheme of their locations. One with no scheme is local. */
const STORES: Readonly<Record<string, new (location: string) => Store>> = {
  webhdfs: WebHdfsStore,
  swebhdfs: WebHdfsStore,
};

/** The store whose root is `location`. Nothing is read or made until it is used. */
export function openStore(location: string): Store {
  const scheme = schemeOf(location);
  if (scheme === undefined) return new LocalStore(location);
  if (Object.hasOwn(STORES, scheme)) return new STORES[scheme]!(location);
  throw new UsageError(
    scheme === "hdfs"
      ? `${location} needs Hadoop's own client; write it as webhdfs://host:9870/path, with the NameNode's HTTP port.`
      : `${location} is not a place for files; give a path or a webhdfs:// address.`,
  );
}

/** In lower case. Undefined for a path. */
export function schemeOf(location: string): string | undefined {
  return /^([a-z][a-z0-9+]+):\/\//i.exec(location)?.[1]?.toLowerCase();
}
