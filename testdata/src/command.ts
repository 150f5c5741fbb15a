import { type ChildProcessWithoutNullStreams, type SpawnOptions, spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished } from "vitest";

const WINDROW = fileURLToPath(new URL("../../dist/windrow.js", import.meta.url));

type Options = Pick<SpawnOptions, "cwd" | "env">;

export interface Outcome {
  status: number | null;
  stdout: string;
  stderr: string;
}

export interface RunningCommand {
  readonly child: ChildProcessWithoutNullStreams;
  /** What it has printed so far. */
  readonly output: Outcome;
  readonly exited: Promise<Outcome>;
}

/** Starts the built `windrow` command. It is killed if it outlives the current test. */
export function startWindrow(args: readonly string[], options: Options = {}): RunningCommand {
  const env = { ...process.env, ...options.env };
  const child = spawn(process.execPath, [WINDROW, ...args], { ...options, env });
  const output: Outcome = { status: null, stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  }
  const exited = new Promise<Outcome>((resolve) => {
    child.on("close", (status) => resolve(Object.assign(output, { status })));
  });
  onTestFinished(async () => {
    child.kill("SIGKILL");
    await exited;
  });
  return { child, output, exited };
}

/** Runs the built `windrow` command to its end. */
export function runWindrow(
  args: readonly string[],
  { stdin, ...options }: Options & { stdin?: string | Uint8Array } = {},
): Promise<Outcome> {
  const { child, exited } = startWindrow(args, options);
  child.stdin.end(stdin);
  return exited;
}

/** The standard output of a command that must succeed. */
export async function outputOf(args: readonly string[], options?: Options): Promise<string> {
  const { status, stdout, stderr } = await runWindrow(args, options);
  expect(status, stderr).toBe(0);
  return stdout;
}
