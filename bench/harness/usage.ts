// What processes have used, from Linux's /proc. Other systems have none, and get zeros.
import { readFileSync } from "node:fs";

/** The unit of times in /proc, which is the same whatever the kernel's own tick. */
const TICKS_PER_SECOND = 100;
/** Where two pairs of user and system times begin in `stat`, counting from after the name. */
const OWN_TIMES = 11;
const CHILDRENS_TIMES = 13;

/** The CPU time of a running process's threads. */
export function cpuSecondsOf(pid: number): number {
  return timesAt(OWN_TIMES, pid);
}

/** The CPU time of all this process's children that have ended, with that of theirs. */
export function endedChildrenCpuSeconds(): number {
  return timesAt(CHILDRENS_TIMES, process.pid);
}

/** The most that a process has had resident so far, plus what its descendants have now. */
export function peakMegabytesOf(pid: number): number {
  return descendantsOf(pid).reduce(
    (total, descendant) => total + megabytes("VmRSS", descendant),
    megabytes("VmHWM", pid),
  );
}

function descendantsOf(pid: number): number[] {
  const children = readProc(pid, `task/${pid}/children`).match(/\d+/g) ?? [];
  return children.map(Number).flatMap((child) => [child, ...descendantsOf(child)]);
}

function megabytes(field: string, pid: number): number {
  const kibibytes = new RegExp(String.raw`${field}:\s*(\d+)`).exec(readProc(pid, "status"))?.[1];
  return (Number(kibibytes ?? 0) * 1024) / 1e6;
}

function timesAt(index: number, pid: number): number {
  const stat = readProc(pid, "stat");
  const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  return (Number(fields[index] ?? 0) + Number(fields[index + 1] ?? 0)) / TICKS_PER_SECOND;
}

/** Empty for a process that has ended. */
function readProc(pid: number, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, "latin1");
  } catch {
    return "";
  }
}
