import { once } from "node:events";
import { homedir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { type REPLServer, start } from "node:repl";
import { PassThrough } from "node:stream";
import { inspect } from "node:util";
import * as batch from "@windrow/batch";
import { codeOf, WindrowError } from "@windrow/core/errors";
import * as sinks from "@windrow/sinks";
import * as streaming from "@windrow/streaming";
import * as tools from "../index.js";

const API = { ...sinks, ...batch, ...streaming, ...tools };

const GREETING = `Every function of Windrow is at hand; type windrow to list them. Try:
  await fromItems(["a", "b", "a"]).countByValue().collect()
Ctrl+C stops a pipeline that was started with .run({ signal }). Ctrl+D leaves.`;

/** Evaluates standard input until it ends. */
export async function startShell(): Promise<void> {
  Object.assign(globalThis, API, { windrow: API });
  await (process.stdin.isTTY ? converse() : runScript());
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

/** Node's prompt would not wait for one piped line's `await` before it began the next. */
async function runScript(): Promise<void> {
  const input = new PassThrough();
  const writer = (value: unknown) => {
    if (value instanceof Error) process.exitCode = 1;
    return show(value);
  };
  const output = process.stdout;
  const options = { prompt: "", terminal: false, useGlobal: true, ignoreUndefined: true };
  const server = start({ ...options, input, output, writer });
  const exited = once(server, "exit");
  for await (const line of createInterface({ input: process.stdin })) {
    const prompted = nextPrompt(server);
    input.write(`${line}\n`);
    await Promise.race([prompted, exited]);
  }
  input.end();
}

function nextPrompt(server: REPLServer): Promise<void> {
  return new Promise((resolve) => {
    server.displayPrompt = () => resolve();
  });
}

function show(value: unknown): string {
  if (codeOf(value) === "ERR_SCRIPT_EXECUTION_INTERRUPTED") return "interruption";
  if (value instanceof WindrowError) return `error: ${value.message}`;
  return inspect(value, { colors: process.stdout.isTTY, depth: 4 });
}
