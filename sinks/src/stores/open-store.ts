import { UsageError } from "@windrow/core/errors";
import { LocalStore } from "./local-store.js";
import type { Store } from "./store.js";

/** The store whose root is `location`. Nothing is read or made until it is used. */
export function openStore(location: string): Store {
  if (/^[a-z][a-z0-9+]+:\/\//i.test(location)) {
    throw new UsageError(`${location} is not a place for files; give a path.`);
  }
  return new LocalStore(location);
}
