import { once } from "node:events";
import { type REPLEval, type REPLServer, Recoverable, start } from "node:repl";
import { PassThrough, Writable } from "node:stream";
import { inspect } from "node:util";
import { codeOf, WindrowError } from "@windrow/core/errors";
import { Output, Stream } from "@windrow/streaming/operators";

/** A line break, unless the next line goes on with this one, as `.map(…)` or `else` does. */
const ENTRY_END = /\r?\n(?!\s*(?:\.\w+\(|\/\/|(?:else|catch|finally)\b))/;
/** How Node's prompt announces what was thrown. */
const UNCAUGHT = /^Uncaught:?\s/m;
const STACK_FRAME = /\n +at .*/g;

/**
 * Evaluates a script as if it were typed at the prompt, and goes on after an error. Given the
 * script as its input, Node's prompt would not wait for one line's `await` before it began the next.
 */
export async function runScript(script: string): Promise<void> {
  const server = start({
    prompt: "",
    terminal: false,
    useGlobal: true,
    ignoreUndefined: true,
    input: new PassThrough(),
    output: new Writable({ decodeStrings: false, write: print }),
    writer: show,
  });
  const exited = once(server, "exit");
  const isMidStatement = watchStatements(server);
  for (const entry of script.split(ENTRY_END)) {
    if (await Promise.race([enter(server, entry), exited])) return;
  }
  server.close();
  if (isMidStatement()) {
    throw new WindrowError("The script ends in the middle of a statement; close its brackets.");
  }
}

function enter(server: REPLServer, entry: string): Promise<void> {
  return new Promise((resolve) => {
    server.displayPrompt = () => resolve();
    server.emit("line", entry);
  });
}

/** Tells whether the prompt is waiting for the rest of a statement. */
function watchStatements(server: REPLServer): () => boolean {
  let isUnfinished = false;
  const evaluate = server.eval.bind(server);
  const watched: REPLEval = (code, context, file, done) => {
    isUnfinished = false;
    evaluate(code, context, file, (error, result) => {
      isUnfinished = error instanceof Recoverable;
      done(error, result);
    });
  };
  Object.assign(server, { eval: watched });
  return () => isUnfinished;
}

/** The prompt has one output for both results and errors. */
function print(text: string, _encoding: string, done: () => void): void {
  if (UNCAUGHT.test(text)) {
    process.exitCode = 1;
    process.stderr.write(text.replace(UNCAUGHT, "").replaceAll(STACK_FRAME, ""));
  } else process.stdout.write(text);
  done();
}

/** What the shell prints for a value, or for what was thrown. */
export function show(value: unknown): string {
  if (codeOf(value) === "ERR_SCRIPT_EXECUTION_INTERRUPTED") return "interruption";
  if (value instanceof WindrowError) return `error: ${value.message}`;
  if (value instanceof Stream) return "[a stream: await its .collect() or .take(10) to see items]";
  if (value instanceof Output) return "[an output: await its .run() to start it]";
  return inspect(value, { colors: process.stdout.isTTY, depth: 4 });
}
