import { once } from "node:events";
import { homedir } from "node:os";
import { join } from "node:path";
import { start } from "node:repl";
import { text } from "node:stream/consumers";
import * as batch from "@windrow/batch";
import * as sinks from "@windrow/sinks";
import * as streaming from "@windrow/streaming";
import * as tools from "../index.js";
import { runScript, show } from "./script.js";

const API = { ...sinks, ...batch, ...streaming, ...tools };

const GREETING = `Every function of Windrow is at hand; type windrow to list them. Try:
  await fromItems(["a", "b", "a"]).countByValue().collect()
Ctrl+C stops a pipeline that was started with .run({ signal }). Ctrl+D leaves.`;

/** Evaluates standard input until it ends. */
export async function startShell(): Promise<void> {
  Object.assign(globalThis, API, { windrow: API });
  if (process.stdin.isTTY) await converse();
  else await runScript(await text(process.stdin));
}

async function converse(): Promise<void> {
  console.error(GREETING);
  const server = start({
    prompt: "windrow> ",
    useGlobal: true,
    breakEvalOnSigint: true,
    writer: show,
  });
  // A history file that cannot be written is no reason to do without the shell.
  server.setupHistory(join(homedir(), ".windrow_history"), () => {});
  let controller = new AbortController();
  Object.defineProperty(globalThis, "signal", { get: () => controller.signal, configurable: true });
  server.on("SIGINT", () => {
    controller.abort();
    controller = new AbortController();
  });
  await once(server, "exit");
  controller.abort();
}
