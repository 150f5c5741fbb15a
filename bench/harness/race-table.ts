import { formatAmount, markdownTable, verdict } from "./figures.js";
import { medianOf, type Race, type Standing } from "./race.js";

export function raceTable({ per }: Race, standings: readonly Standing[]): string {
  const ratio = per ? `ratio per ${per}` : "ratio";
  return markdownTable([
    ["", "time", "range", "CPU", "memory", ratio, "target", "result"],
    ...standings.map((standing) => rowOf(standing, standings[0]!)),
  ]);
}

function rowOf(standing: Standing, baseline: Standing): string[] {
  const { contender, runs } = standing;
  if (runs.length === 0) return [contender.name, "", "", "", "", "", "", "**failed**"];

  const { target, memoryLimitMegabytes } = contender;
  const atLeast = runs[0]!.timedOut ? "> " : "";
  const ratio = timePerWork(standing) / timePerWork(baseline);
  const cpuSeconds = medianOf(standing, "cpuSeconds");
  const megabytes = medianOf(standing, "peakMegabytes");
  const verdicts = [
    target && verdict(ratio, "×", target),
    memoryLimitMegabytes && verdict(megabytes, "MB", { atMost: memoryLimitMegabytes }),
  ];
  return [
    contender.name,
    atLeast + formatAmount(medianOf(standing, "seconds"), "s"),
    rangeOf(standing),
    cpuSeconds && !atLeast ? formatAmount(cpuSeconds, "s") : "",
    megabytes ? formatAmount(megabytes, "MB") : "",
    standing === baseline ? "" : atLeast + formatAmount(ratio, "×"),
    verdicts.filter(Boolean).join("; "),
    resultOf(standing, baseline),
  ];
}

function timePerWork(standing: Standing): number {
  return medianOf(standing, "seconds") / (standing.contender.work ?? 1);
}

function rangeOf({ runs }: Standing): string {
  if (runs.length === 1) return "one run";
  const seconds = runs.map((run) => run.seconds);
  return `${formatAmount(Math.min(...seconds), "")}–${formatAmount(Math.max(...seconds), "s")}`;
}

function resultOf(standing: Standing, baseline: Standing): string {
  if (standing.fault) return "**wrong**";
  if (standing.runs[0]!.timedOut) return "stopped";
  const isReference = standing === baseline && standing.contender.expected === undefined;
  return isReference || standing.answer === undefined ? "" : "agrees";
}
