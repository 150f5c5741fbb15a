import { bandAt, isTimeline } from "../drawing/field.js";
import { formatMoment, formatValue } from "../drawing/labels.js";
import { type Markup, markup } from "../drawing/markup.js";
import type { MapReply } from "../serve/map-codec.js";
import type { Look, StatusReply, WindowEntry } from "../serve/protocol.js";
import { fetchMap, fetchWindows } from "./client.js";
import { ColorPanel } from "./color-panel.js";
import { attempt, byId } from "./dom.js";
import { HistoryPanel } from "./history-panel.js";
import { describePlace, placeOf, positionOf } from "./hit-test.js";
import { MapView } from "./map-view.js";
import { oneAtATime } from "./one-at-a-time.js";
import { describeWindow, Player } from "./player.js";
import { Playlist } from "./playlist.js";
import { Pointer } from "./pointer.js";

const EXPLANATIONS = {
  final: "",
  provisional: "More readings may still reach this window.",
  stale: "Late readings are missing from this window. Run windrow batch recompute to add them.",
};

/** Keeps the map, the player and the history on one window of the lake. */
export class Viewer {
  private readonly playlist = new Playlist();
  private readonly history = new HistoryPanel();
  private readonly showChoice = oneAtATime(() => attempt("map", () => this.loadChoice()));
  private readonly player = new Player(this.playlist, {
    showChoice: this.showChoice,
    loadEarlier: oneAtATime(() => attempt("windows", () => this.loadEarlier())),
  });
  private readonly map: MapView = new MapView((scene) => this.pointer.follow(scene));
  private readonly pointer = new Pointer(this.map, {
    describe: (spot) => this.describe(spot),
    pick: (spot) => this.pick(spot),
  });
  private readonly colors: ColorPanel;
  private lake = { revision: "", slideMs: 0 };
  private loaded: (MapReply & { window: WindowEntry; lakeRevision: string }) | undefined;
  /** The window on screen, as the lake was then. */
  private shown: WindowEntry | undefined;

  constructor(private readonly look: Look) {
    this.colors = new ColorPanel(look, () => this.paint());
  }

  async follow({ revision, pipeline }: StatusReply): Promise<void> {
    if (revision !== this.lake.revision) {
      this.playlist.setLatest(await fetchWindows());
      this.lake = { revision, slideMs: pipeline?.slideMs ?? 0 };
      const isEmpty = this.playlist.windows.length === 0;
      byId("empty").hidden = !isEmpty;
      for (const id of ["viewer", "history", "keys"]) byId(id).hidden = isEmpty;
      this.player.draw();
    }
    // This also tries again after a failure.
    if (this.shown !== this.playlist.current) await this.showChoice();
  }

  private async loadChoice(): Promise<void> {
    const window = this.playlist.current;
    if (!window) return;
    const { lake } = this;
    if (!this.hasLoaded(window)) {
      this.loaded = { ...(await fetchMap(window.start)), window, lakeRevision: lake.revision };
      this.paint();
    }
    this.shown = window;
    byId("period").textContent = describeWindow(window);
    Object.assign(byId("state"), { textContent: window.state, className: `badge ${window.state}` });
    byId("notes").textContent = [EXPLANATIONS[window.state], ...this.loaded!.notes]
      .join(" ")
      .trim();
    this.pointer.markWindow(Date.parse(window.start));
    this.history.follow({ ...lake, start: window.start });
  }

  private hasLoaded({ start, revision }: WindowEntry): boolean {
    if (!this.loaded) return false;
    const { field, window, lakeRevision } = this.loaded;
    if (!isTimeline(field)) return window.start === start && window.revision === revision;
    return lakeRevision === this.lake.revision && bandAt(field.columns, Date.parse(start)) >= 0;
  }

  private async loadEarlier(): Promise<void> {
    this.playlist.addEarlier(await fetchWindows(this.playlist.windows[0]?.start));
    this.player.draw();
  }

  private paint(): void {
    if (this.loaded) this.map.show(this.loaded.field, this.colors.scaleFor(this.loaded.field));
  }

  private describe(spot: number): Markup {
    const { field } = this.loaded!;
    const value = field.values[spot]!;
    const amount = `${formatValue(value, 5)} ${this.look.unit ?? ""}`.trim();
    const startMs = this.startOf(spot);
    const time = startMs !== undefined && `, ${formatMoment(startMs)}`;
    const place = describePlace(placeOf(this.loaded!, spot));
    return markup`<b>${Number.isNaN(value) ? "No data" : amount}</b> at ${place}${time}`;
  }

  private pick(spot: number): void {
    this.history.pick(placeOf(this.loaded!, spot));
    const startMs = this.startOf(spot);
    if (startMs === undefined) return;
    const index = this.playlist.windows.findIndex(({ start }) => Date.parse(start) >= startMs);
    if (index >= 0) this.player.goTo(index);
  }

  /** The window of a timeline's cell. */
  private startOf(spot: number): number | undefined {
    const { field } = this.loaded!;
    if (!isTimeline(field)) return undefined;
    return field.columns.edges[bandAt(field.columns, positionOf(field, spot)[0])];
  }
}
