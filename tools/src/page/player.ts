import { formatPeriod } from "../drawing/labels.js";
import { type Markup, markup } from "../drawing/markup.js";
import type { WindowEntry } from "../serve/protocol.js";
import { byId, show } from "./dom.js";
import type { Playlist } from "./playlist.js";

interface PlayerListener {
  /** Resolves when the chosen window is on screen. */
  showChoice(): Promise<void>;
  loadEarlier(): void;
}

const FRAME_MS = 200;

/** The slider and its buttons. */
export class Player {
  private readonly slider = byId<HTMLInputElement>("slider");
  private playback: AbortController | undefined;

  constructor(
    private readonly playlist: Playlist,
    private readonly listener: PlayerListener,
  ) {
    this.slider.oninput = () => this.goTo(this.slider.valueAsNumber);
    byId("play").onclick = () => (this.playback ? this.pause() : this.play());
    byId("earlier").onclick = listener.loadEarlier;
    byId("live").onclick = () => this.goTo(playlist.isLive ? playlist.index : "live");
  }

  goTo(index: number | "live"): void {
    if (index === "live") this.playlist.goLive();
    else this.playlist.choose(index);
    this.pause();
    this.listener.showChoice();
  }

  draw(): void {
    const { windows, index, current, isLive, hasEarlier } = this.playlist;
    this.slider.max = String(windows.length - 1);
    this.slider.value = String(index);
    if (current) this.slider.ariaValueText = `${describeWindow(current)}, ${current.state}`;
    byId("play").textContent = this.playback ? "Pause" : "Play";
    byId("live").ariaPressed = String(isLive);
    byId("earlier").hidden = !hasEarlier;
    byId("states").setAttribute("viewBox", `0 0 ${windows.length} 1`);
    show(byId("states"), drawStates(windows));
  }

  /** Each frame waits for the last, so a slow link plays slowly and skips nothing. */
  private async play(): Promise<void> {
    const { playlist } = this;
    this.playback = new AbortController();
    const { signal } = this.playback;
    const isAtEnd = () => playlist.index === playlist.windows.length - 1;
    playlist.choose(playlist.isLive || isAtEnd() ? 0 : playlist.index);
    for (;;) {
      this.draw();
      const pause = new Promise((resolve) => setTimeout(resolve, FRAME_MS));
      await Promise.all([this.listener.showChoice(), pause]);
      if (signal.aborted) return;
      if (isAtEnd()) return this.goTo("live");
      playlist.choose(playlist.index + 1);
    }
  }

  private pause(): void {
    this.playback?.abort();
    this.playback = undefined;
    this.draw();
  }
}

export function describeWindow({ start, end }: WindowEntry): string {
  return formatPeriod({ fromMs: Date.parse(start), toMs: Date.parse(end) });
}

/** A stripe under each run of windows that are not final. */
function drawStates(windows: readonly WindowEntry[]): Markup {
  const stripes: Markup[] = [];
  let first = 0;
  windows.forEach(({ state }, index) => {
    if (windows[index + 1]?.state === state) return;
    const width = index + 1 - first;
    if (state !== "final") {
      stripes.push(markup`<rect class="${state}" x="${first}" width="${width}" height="1"/>`);
    }
    first = index + 1;
  });
  return markup`${stripes}`;
}
