import { RangeSet, type TimeRange } from "@windrow/core/time";
import type { CommitLog } from "../commit-log/commit-log.js";
import type { StagedFile } from "../commit-log/commit-record.js";
import { Staging } from "../commit-log/staging.js";
import { copyWindows } from "./copy-rows.js";
import { windowPath } from "./layout.js";
import { listWindowParts, markPacked } from "./list-parts.js";
import { type PartStager, packWindows } from "./pack-windows.js";
import { readOutline } from "./part-outline.js";
import type { LakeSettings } from "./settings.js";
import type { WindowPiece } from "./window-pieces.js";

/** The window parts that a recomputation stages for one shard. */
export class StagedWindows {
  private readonly staging: Staging;
  private readonly written = new RangeSet();

  constructor(
    private readonly log: Pick<CommitLog<unknown>, "stage" | "store">,
    private readonly shard: number,
    private readonly settings: LakeSettings,
  ) {
    this.staging = new Staging(log);
  }

  async add(pieces: AsyncIterable<WindowPiece>, isPacked: boolean): Promise<void> {
    const { shard, settings } = this;
    if (isPacked) await markPacked(this.log.store);
    const stage: PartStager = (startMs, contents) =>
      this.staging.add(windowPath(startMs, shard, settings.format), contents);
    for await (const { starts } of packWindows(pieces, { ...settings, isPacked }, stage))
      this.written.add(starts);
  }

  /**
   * The paths of the committed parts that the staged ones overlap. What those hold outside
   * `recomputed` is staged too, as it is.
   */
  async displaceCommitted(recomputed: TimeRange, signal?: AbortSignal): Promise<string[]> {
    const { store } = this.log;
    const listed = this.written.isEmpty ? [] : await listWindowParts(store, recomputed);
    const parts = listed.filter(
      ({ shard, starts }) => shard === this.shard && this.written.within(starts).length > 0,
    );
    for (const part of parts.filter(
      ({ starts }) => starts.toMs > starts.fromMs + this.settings.slideMs,
    )) {
      for (const range of new RangeSet([recomputed]).outside(part.starts)) {
        const { lastMs } = await readOutline(store, part);
        if (lastMs >= range.fromMs)
          await this.add(copyWindows(store, [part], this.settings, { range, signal }), true);
      }
    }
    return parts.map(({ path }) => path);
  }

  async finish(): Promise<StagedFile[]> {
    return (await this.staging.finish()).files;
  }
}
