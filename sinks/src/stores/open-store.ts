import { UsageError } from "@windrow/core/errors";
import { LocalStore } from "./local/local-store.js";
import type { Store } from "./store.js";
import { WebHdfsStore } from "./webhdfs/webhdfs-store.js";

/** The store whose root is `location`. Nothing is read or made until it is used. */
export function openStore(location: string): Store {
  if (/^s?webhdfs:\/\//i.test(location)) return new WebHdfsStore(location);
  if (/^hdfs:\/\//i.test(location)) {
    throw new UsageError(
      `${location} needs Hadoop's own client; write it as webhdfs://host:9870/path, with the NameNode's HTTP port.`,
    );
  }
  if (/^[a-z][a-z0-9+]+:\/\//i.test(location)) {
    throw new UsageError(
      `${location} is not a place for files; give a path or a webhdfs:// address.`,
    );
  }
  return new LocalStore(location);
}
