import type { ChildProcessByStdio } from "node:child_process";
import type { Readable } from "node:stream";

const LOG_TAIL_LENGTH = 4000;

/** Waits for `readyText` on a server's standard error. If it ends first, fails with its last words. */
export function untilLogged(
  server: ChildProcessByStdio<null, null, Readable>,
  name: string,
  readyText: string,
): Promise<void> {
  return new Promise((resolve, reject) => {
    let log = "";
    server.stderr.setEncoding("utf8").on("data", (text) => {
      log = log.slice(-LOG_TAIL_LENGTH) + text;
      if (log.includes(readyText)) resolve();
    });
    server.on("error", reject);
    server.on("close", () => reject(new Error(`${name} did not start:\n${log}`)));
  });
}
