import type { PeriodRun } from "@windrow/core/time";

/** Readings of one input with no jump between them. */
type Span = {
  input: string;
  fromMs: number;
  toMs: number;
  count: number;
  /** The most readings that one batch has in one pane: a measure of the feed's rate. */
  peak: number;
};

// How lakes and checkpoints hold the clocks. It is a stored format: no field may be renamed.
type StoredSpanV1 = { input: string; fromMs: number; toMs: number; count: number; peak: number };

export type StoredClocksV1 = {
  readonly newestMs: number | null;
  readonly latest: readonly (readonly [input: string, latestMs: number])[];
  readonly unsettled: readonly StoredSpanV1[];
  readonly doubted: readonly StoredSpanV1[];
};

const MAX_SPANS = 1024;
const SPANS_KEPT_APART = 16;

/**
 * Each input's latest time, leaving out times that look like mistakes.
 *
 *     ··•••••••••••|        jump        |•          one stray reading: an outlier
 *     ··•••••••••••|        jump        |••••••     a real gap: accepted
 *
 * Readings after a jump are accepted if there are at least two, and their peak count per pane is
 * at least half that of the readings before the jump in the same scan. So one sensor with a wrong
 * clock, among many, never moves the watermark. Jumps are measured in event time, which protects
 * replays too. The wall clock only checks the first reading, and rules out jumps into the future.
 */
export class InputClocks {
  /** The latest accepted time of any input there has ever been. */
  newestMs: number | null;
  private readonly latest: Map<string, number>;
  /** From the scan under way. */
  private unsettled: Span[];
  /** From earlier scans, still waiting to be confirmed. */
  private outliers: Span[];

  constructor(
    readonly jumpMs: number,
    saved?: StoredClocksV1 | null,
  ) {
    this.newestMs = saved?.newestMs ?? null;
    this.latest = new Map(saved?.latest);
    this.unsettled = saved?.unsettled.map(copySpan) ?? [];
    this.outliers = saved?.doubted.map(copySpan) ?? [];
  }

  get outlierMs(): number | undefined {
    return this.outliers[0]?.fromMs;
  }

  latestOf(input: string): number | null {
    return this.latest.get(input) ?? null;
  }

  /** Never true of data that is dated in the future already, such as a simulation's. */
  jumpsIntoFuture(timeMs: number): boolean {
    const { newestMs, jumpMs } = this;
    if (newestMs === null || timeMs - newestMs <= jumpMs) return false;
    const futureMs = Date.now() + jumpMs;
    return newestMs <= futureMs && timeMs > futureMs;
  }

  observe(input: string, run: PeriodRun): void {
    this.unsettled.push({ input, ...run });
    if (this.unsettled.length > 2 * MAX_SPANS) this.unsettled = this.compact(this.unsettled);
  }

  /** Accepts or holds back the times of the last scan, and forgets the inputs that are not among `inputs`. */
  settle(inputs: ReadonlySet<string>): void {
    if (this.unsettled.length > 0) {
      const fresh = new Set(this.compact(this.unsettled.splice(0)));
      const outliers = this.acceptUntilJump([...this.outliers, ...fresh].sort(byStart), fresh);
      // Outliers are dropped if a scan brings readings before the jump and none after it.
      this.outliers = outliers.some((span) => fresh.has(span)) ? this.compact(outliers) : [];
    }
    for (const input of this.latest.keys()) if (!inputs.has(input)) this.latest.delete(input);
  }

  save(): StoredClocksV1 {
    this.unsettled = this.compact(this.unsettled);
    return {
      newestMs: this.newestMs,
      latest: [...this.latest],
      unsettled: this.unsettled.map(copySpan),
      doubted: this.outliers.map(copySpan),
    };
  }

  /** Returns the spans from the first jump that is not accepted. */
  private acceptUntilJump(spans: readonly Span[], fresh: ReadonlySet<Span>): Span[] {
    let support = spans.reduce((sum, span) => sum + span.count, 0);
    let density = 0;
    for (const [index, span] of spans.entries()) {
      const isJump = span.fromMs - (this.newestMs ?? Date.now()) > this.jumpMs;
      const isOutlier = isJump && (support < 2 || !hasPeak(spans, index, density / 2));
      if (isOutlier || this.jumpsIntoFuture(span.fromMs)) return spans.slice(index);
      this.newestMs = Math.max(this.newestMs ?? -Infinity, span.toMs);
      this.latest.set(span.input, Math.max(this.latestOf(span.input) ?? -Infinity, span.toMs));
      support -= span.count;
      density = fresh.has(span) ? span.peak : 0;
    }
    return [];
  }

  /** Joins each input's spans that have no jump between them, and the oldest if there are many. */
  private compact(spans: readonly Span[]): Span[] {
    const sorted = spans.toSorted(byStart);
    const joinAllBefore = sorted.length > MAX_SPANS ? sorted.length - SPANS_KEPT_APART : 0;
    const lastOfInput = new Map<string, Span>();
    const joined: Span[] = [];
    const join = (span: Span, isForced: boolean) => {
      const last = lastOfInput.get(span.input);
      if (last && (isForced || span.fromMs - last.toMs <= this.jumpMs)) {
        last.toMs = Math.max(last.toMs, span.toMs);
        last.count += span.count;
        last.peak = Math.max(last.peak, span.peak);
      } else {
        joined.push(span);
        lastOfInput.set(span.input, span);
      }
    };
    for (const [index, span] of sorted.entries()) join(span, index < joinAllBefore);
    return joined;
  }
}

/** Whether any span from `first` on is that dense. */
function hasPeak(spans: readonly Span[], first: number, peak: number): boolean {
  for (let index = first; index < spans.length; index++)
    if (spans[index]!.peak >= peak) return true;
  return false;
}

function byStart(a: Span, b: Span): number {
  return a.fromMs - b.fromMs;
}

function copySpan({ input, fromMs, toMs, count, peak }: StoredSpanV1): Span & StoredSpanV1 {
  return { input, fromMs, toMs, count, peak };
}
