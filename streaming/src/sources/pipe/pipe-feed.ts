import { constants, openSync } from "node:fs";
import { Socket } from "node:net";
import type { Readable } from "node:stream";
import { messageOf, WindrowError } from "@windrow/core/errors";
import { bytesOf, type Feed } from "../feed/feed.js";

/** Standard input or a named pipe, to its end. A last line needs no ending. */
export function pipeFeed(path: string): Feed {
  const isStandardInput = path === "-" || path === "/dev/stdin";
  const name = isStandardInput ? "standard input" : path;
  return {
    input: name,
    async run({ receive }) {
      const stream = isStandardInput ? process.stdin : openPipe(path);
      const hangUp = () => stream.destroy();
      const { error } = await receive({
        name,
        bytes: bytesOf(stream),
        isComplete: () => true,
        hangUp,
      });
      if (!error) return;
      throw new WindrowError(
        `Cannot read ${name} to its end (${messageOf(error)}); check its writer.`,
      );
    },
  };
}

/** Read as a file, a pipe with a silent writer would block a thread, and the run could not stop. */
function openPipe(path: string): Readable {
  const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  return new Socket({ fd, readable: true, writable: false });
}
