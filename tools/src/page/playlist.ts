import type { WindowEntry, WindowsReply } from "../serve/protocol.js";

/** The windows that the slider runs over, and the one that is chosen. */
export class Playlist {
  windows: readonly WindowEntry[] = [];
  hasEarlier = false;
  /** Undefined while the choice follows the stream. */
  private chosenStart: string | undefined;

  get isLive(): boolean {
    return this.chosenStart === undefined;
  }

  get index(): number {
    const { windows, chosenStart } = this;
    if (chosenStart === undefined) return liveIndex(windows);
    return Math.max(
      0,
      windows.findLastIndex(({ start }) => start <= chosenStart),
    );
  }

  get current(): WindowEntry | undefined {
    return this.windows[this.index];
  }

  choose(index: number): void {
    this.chosenStart = this.windows[index]?.start;
  }

  goLive(): void {
    this.chosenStart = undefined;
  }

  /** Keeps any older windows that were fetched before, while they still join on. */
  setLatest({ windows, hasEarlier }: WindowsReply): void {
    const join = this.windows.findIndex(({ start }) => start === windows[0]?.start);
    const older = hasEarlier && join > 0 ? this.windows.slice(0, join) : [];
    if (older.length === 0) this.hasEarlier = hasEarlier;
    this.windows = [...older, ...windows];
  }

  addEarlier({ windows, hasEarlier }: WindowsReply): void {
    const firstStart = this.windows[0]?.start ?? "";
    this.windows = [...windows.filter(({ start }) => start < firstStart), ...this.windows];
    this.hasEarlier = hasEarlier;
  }
}

/**
 * The last provisional windows reach past the end of the readings, and hold too few to vary.
 * So show
 * the earliest provisional window that overlaps the last one: it covers the most readings.
 */
function liveIndex(windows: readonly WindowEntry[]): number {
  const last = windows.at(-1);
  if (last?.state !== "provisional") return windows.length - 1;
  return windows.findIndex(({ end, state }) => end > last.start && state === "provisional");
}
