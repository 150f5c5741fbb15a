import { fetchStatus } from "./client.js";
import { attempt, byId } from "./dom.js";
import { showPipeline } from "./pipeline-panel.js";
import { Viewer } from "./viewer.js";

const POLL_MS = 250;

let viewer: Viewer | undefined;

async function refresh(): Promise<void> {
  const status = await fetchStatus();
  if (!viewer) {
    byId("title").textContent = status.look.title;
    document.title = `${status.look.title} · Windrow`;
    viewer = new Viewer(status.look);
  }
  showPipeline(status.pipeline);
  await viewer.follow(status);
}

// Polling needs no connection kept alive, so a proxy or a restarted server changes nothing.
for (;;) {
  if (!document.hidden || !viewer) await attempt("status", refresh);
  await new Promise((resolve) => setTimeout(resolve, POLL_MS));
}
