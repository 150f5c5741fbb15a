import { messageOf } from "@windrow/core/errors";
import { countOf } from "@windrow/core/wording";
import { formatValue } from "../drawing/labels.js";
import { type Markup, markup } from "../drawing/markup.js";
import { THEME } from "../drawing/theme.js";
import { drawTimeChart } from "../drawing/time-chart.js";
import type { HistoryReply, PlaceQuery } from "../serve/protocol.js";
import { fetchHistory } from "./client.js";
import { byId, show } from "./dom.js";
import { describePlace } from "./hit-test.js";
import { oneAtATime } from "./one-at-a-time.js";

/** Where the rest of the page is. */
export interface Moment {
  readonly start: string;
  readonly slideMs: number;
  readonly revision: string;
}

const LINES = [
  { name: "variability", color: THEME.accent },
  { name: "max", color: THEME.secondary },
  { name: "min", color: THEME.rule },
] as const;

/** One place's windows, around the one on the map. */
export class HistoryPanel {
  private readonly body = byId("history-body");
  private readonly update = oneAtATime(() => this.load());
  private place: PlaceQuery | undefined;
  private moment: Moment | undefined;
  private loaded: (HistoryReply & { place: PlaceQuery; revision: string }) | undefined;

  pick(place: PlaceQuery): void {
    this.place = place;
    byId("place").textContent = `History of ${describePlace(place)}`;
    show(this.body, markup`<p class="hint">Reading the lake…</p>`);
    this.update();
  }

  follow(moment: Moment): void {
    this.moment = moment;
    this.update();
  }

  private async load(): Promise<void> {
    const { place, moment, loaded } = this;
    if (!place || !moment) return;
    const { start, revision } = moment;
    const covers = loaded?.first && loaded.last && loaded.first <= start && start <= loaded.last;
    try {
      if (loaded?.place !== place || loaded.revision !== revision || !covers) {
        this.loaded = { ...(await fetchHistory(place, start)), place, revision };
      }
      if (place === this.place) show(this.body, this.draw(this.loaded!, moment));
    } catch (error) {
      show(this.body, markup`<p class="hint">${messageOf(error)}</p>`);
    }
  }

  private draw({ rows }: HistoryReply, { start, slideMs }: Moment): Markup {
    if (rows.length === 0) return markup`<p class="hint">No readings here around this time.</p>`;
    const chart = drawTimeChart({
      description: `Variability, max and min in ${countOf(rows.length, "window")}`,
      size: { width: this.body.clientWidth, height: 200 },
      times: rows.map((row) => Date.parse(row.start)),
      stepMs: slideMs,
      series: LINES.toReversed().map(({ name, color }) => ({
        color,
        values: rows.map((row) => row[name]),
      })),
      markMs: Date.parse(start),
    });
    const now = rows.find((row) => row.start === start);
    const keys = LINES.map(({ name, color }) =>
      drawKey(color, now ? `${name} ${formatValue(now[name])}` : name),
    );
    const readings = now ? countOf(now.count, "reading") : "No readings";
    return markup`${chart}<p class="key">${keys}</p><p class="hint">${readings} in this window.</p>`;
  }
}

function drawKey(color: string, name: string): Markup {
  return markup`<span><svg width="14" height="10" aria-hidden="true">
    <path d="M0 5h14" stroke="${color}" stroke-width="3"/></svg> ${name}</span>`;
}
