// Event RSVPs as JSON lines: saves their venues, and counts them every 10 s and over 30 s.
// Lines that are not JSON, such as the HTTP header of a raw feed, are reported and passed over.
//   windrow run examples/rsvps.ts SOURCE FOLDER --checkpoint state
import { readJson } from "windrow/streaming";

interface Rsvp {
  venue?: { venue_name?: string };
}

const [source = "rsvps", folder = "venues"] = process.argv.slice(2);

const rsvps = readJson<Rsvp>(source, { batch: "10s" });
const venues = rsvps.map(({ venue }) => venue?.venue_name).filter((name) => name !== undefined);
const inBatch = rsvps.count().map((count) => `${count} RSVPs in this batch`);
const inWindow = rsvps.countByWindow("30s").map((count) => `${count} RSVPs in the last 30 s`);

export default [venues.saveAsText(folder), inBatch.print(), inWindow.print()];
