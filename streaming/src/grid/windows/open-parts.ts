import { countWhile, cover, type RangeSet, type TimeRange } from "@windrow/core/time";
import { readOutline, type ShardWriter, type WrittenPart } from "@windrow/sinks/lake";

/** The parts, committed or staged, that hold a shard's open windows. Their starts never overlap. */
export class OpenParts {
  /** In order. A part that an earlier run wrote counts no rows. */
  private parts: WrittenPart[] = [];

  constructor(private readonly writer: ShardWriter) {}

  async list(firstOpenMs: number): Promise<void> {
    const { writer } = this;
    const { slideMs } = writer.settings;
    for (const part of await writer.listWindows({ fromMs: firstOpenMs, toMs: Infinity })) {
      const mayBePacked = part.starts.toMs > part.startMs + slideMs;
      const lastMs = mayBePacked ? (await readOutline(writer.lake, part)).lastMs : part.startMs;
      this.parts.push({ starts: { fromMs: part.startMs, toMs: lastMs + slideMs }, rowCount: 0 });
    }
  }

  /** `starts`, widened to the whole of each part that it overlaps. */
  widen(starts: TimeRange): TimeRange {
    const [first, end] = this.indexesOf(starts);
    return first < end
      ? [this.parts[first]!.starts, this.parts[end - 1]!.starts].reduce(cover, starts)
      : starts;
  }

  /** The starts of the part that has windows both before `startMs` and from there on. */
  across(startMs: number): TimeRange | undefined {
    const [first, end] = this.indexesOf({ fromMs: startMs, toMs: startMs });
    return first < end ? this.parts[first]!.starts : undefined;
  }

  /** Where the first part in `starts` begins whose windows are not due, or else their end. */
  endOfDue(starts: TimeRange, due: RangeSet): number {
    const kept = this.parts
      .slice(...this.indexesOf(starts))
      .find((part) => due.within(part.starts).length === 0);
    return kept?.starts.fromMs ?? starts.toMs;
  }

  /** Notes a part that was just staged, which displaces those it overlaps. Returns their rows. */
  replace(part: WrittenPart): number {
    const [first, end] = this.indexesOf(part.starts);
    const displaced = this.parts.splice(first, end - first, part);
    for (const { starts } of displaced)
      this.writer.displaceWindows(starts.fromMs, part.starts.fromMs);
    return displaced.reduce((sum, { rowCount }) => sum + rowCount, 0);
  }

  closeBefore(firstOpenMs: number): void {
    this.parts = this.parts.filter(({ starts }) => starts.toMs > firstOpenMs);
  }

  private indexesOf({ fromMs, toMs }: TimeRange): [first: number, end: number] {
    return [
      countWhile(this.parts, ({ starts }) => starts.toMs <= fromMs),
      countWhile(this.parts, ({ starts }) => starts.fromMs < toMs),
    ];
  }
}
