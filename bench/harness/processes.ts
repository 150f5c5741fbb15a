import { spawn } from "node:child_process";
import { once } from "node:events";
import type { Command } from "./command.js";
import { endedChildrenCpuSeconds, peakMegabytesOf } from "./usage.js";

const SAMPLE_EVERY_MS = 20;
const KEPT_LOG_CHARACTERS = 4000;

export interface Measurement {
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly peakMegabytes: number;
  /** It was stopped at its limit, so the figures are lower bounds. */
  readonly timedOut: boolean;
}

export interface ProcessOptions {
  /** An open file for standard output, which is otherwise discarded. */
  readonly stdout?: number;
  readonly limitSeconds?: number;
}

export interface RunningProcess {
  readonly pid: number;
  /** Rejects, with the end of its log, if it fails. */
  readonly ended: Promise<Measurement>;
  /** Asks it to end, as Ctrl-C would, and waits until it has. */
  stop(): Promise<Measurement>;
}

/** Each process leads a group of its own, so that what it started ends with it. */
const liveGroups = new Set<number>();
process.on("exit", () => liveGroups.forEach(killGroup));

/** Its CPU time is right as long as no other child of the harness ends while it runs. */
export function startProcess(command: Command, options: ProcessOptions = {}): RunningProcess {
  const [program, ...args] = command.argv;
  const cpuBefore = endedChildrenCpuSeconds();
  const startMs = performance.now();
  const child = spawn(program!, args, {
    cwd: command.cwd,
    env: { ...process.env, ...command.env },
    stdio: ["ignore", options.stdout ?? "ignore", "pipe"],
    detached: true,
  });
  const pid = child.pid!;
  liveGroups.add(pid);

  let log = "";
  child.stderr!.on("data", (text) => {
    log = (log + text).slice(-KEPT_LOG_CHARACTERS);
  });

  let seconds = 0;
  let peakMegabytes = 0;
  let timedOut = false;
  const sampler = setInterval(() => {
    peakMegabytes = Math.max(peakMegabytes, peakMegabytesOf(pid));
    timedOut = performance.now() - startMs > (options.limitSeconds ?? Infinity) * 1000;
    if (timedOut) killGroup(pid);
  }, SAMPLE_EVERY_MS);
  child.on("exit", () => {
    seconds = (performance.now() - startMs) / 1000;
    clearInterval(sampler);
    killGroup(pid);
  });

  const ended = once(child, "close")
    .then(([status, signal]) => {
      if (status !== 0 && !timedOut) {
        throw new Error(`${command.argv.join(" ")} ended with ${status ?? signal}:\n${log}`);
      }
      const cpuSeconds = endedChildrenCpuSeconds() - cpuBefore;
      return { seconds, cpuSeconds, peakMegabytes, timedOut };
    })
    .finally(() => clearInterval(sampler));
  // A failure is thrown to whoever awaits it, however much later that is.
  ended.catch(() => {});

  const stop = () => {
    child.kill("SIGINT");
    return ended;
  };
  return { pid, ended, stop };
}

export function runProcess(command: Command, options?: ProcessOptions): Promise<Measurement> {
  return startProcess(command, options).ended;
}

function killGroup(pid: number): void {
  liveGroups.delete(pid);
  try {
    process.kill(-pid, "SIGKILL");
  } catch {
    // The group has no member left.
  }
}
