import { parentPort, workerData } from "node:worker_threads";
import { type Request, toFailure, transfersOf } from "./messages.js";

const port = parentPort!;
const tasks: Record<string, (input: unknown) => unknown> = await import(workerData);

async function answer({ name, input }: Request): Promise<void> {
  try {
    const output = await tasks[name]!(input);
    port.postMessage({ output }, transfersOf(output));
  } catch (error) {
    port.postMessage({ failure: toFailure(error) });
  }
}

// One task at a time, so replies keep the order of requests and tasks may share scratch memory.
let turn = Promise.resolve();
port.on("message", (request: Request) => {
  turn = turn.then(() => answer(request));
});
