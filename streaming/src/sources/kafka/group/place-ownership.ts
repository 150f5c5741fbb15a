import { randomUUID } from "node:crypto";
import { unpack } from "@windrow/core/columns";
import { WindrowError } from "@windrow/core/errors";
import { type Place, type PlaceIndex, placeIndex } from "@windrow/core/places";
import { shardName } from "@windrow/sinks/lake";
import type { Store } from "@windrow/sinks/stores";
import { GROUP_FOLDER, publish, readPublished } from "./group-metadata.js";

/** As arrays of any kind, since they travel as JSON. */
type Places =
  | { readonly x: ArrayLike<number>; readonly y: ArrayLike<number> }
  | { readonly sensors: readonly string[] };

const FILE_NAME = /^places-(\d+)-.*\.json$/;

/**
 * Which shard each place belongs to. A place in two shards would get two partial rows a window.
 *
 * A shard publishes its new places, then reads what others have published, and only then commits
 * them. So of two shards that meet the same place, at least one sees the other before it commits.
 */
export class PlaceOwnership {
  private index: PlaceIndex | undefined;
  private readonly shardsBySlot: number[] = [];

  private readonly filesRead = new Set<string>();
  private turn: Promise<void> = Promise.resolve();

  constructor(
    private readonly lake: Store,
    private readonly topic: string,
  ) {}

  /** Throws if another shard has one of the places. Every later claim then throws too. */
  claim(shard: number, places: Places): Promise<void> {
    this.turn = this.turn.then(async () => {
      await this.catchUp();
      const fresh = this.enter(shard, places);
      if (("sensors" in fresh ? fresh.sensors : fresh.x).length === 0) return;
      const name = `places-${shardName(shard)}-${randomUUID()}.json`;
      this.filesRead.add(name);
      await publish(this.lake, name, fresh);
      await this.catchUp();
    });
    return this.turn;
  }

  private async catchUp(): Promise<void> {
    for (const { name } of await this.lake.list(GROUP_FOLDER)) {
      const shard = FILE_NAME.exec(name)?.[1];
      if (shard === undefined || this.filesRead.has(name)) continue;
      this.enter(Number(shard), await readPublished<Places>(this.lake, name));
      this.filesRead.add(name);
    }
  }

  /** Notes the places as the shard's, and returns those that were unknown. */
  private enter(shard: number, places: Places): Places {
    this.index ??= placeIndex("sensors" in places ? "sensor" : "point");
    const { index, shardsBySlot } = this;
    const knownCount = index.size;
    const count = ("sensors" in places ? places.sensors : places.x).length;
    for (let row = 0; row < count; row++) {
      const place: Place =
        "sensors" in places ? places.sensors[row]! : [places.x[row]!, places.y[row]!];
      const slot = index.slotOf(place);
      shardsBySlot[slot] ??= shard;
      if (shardsBySlot[slot] !== shard) throw this.refusal(place, shardsBySlot[slot], shard);
    }
    const fresh = index.range(knownCount, index.size);
    if ("sensors" in fresh) return { sensors: unpack(fresh.sensors) };
    return { x: Array.from(fresh.x), y: Array.from(fresh.y) };
  }

  private refusal(place: Place, ...shards: number[]): WindrowError {
    const name =
      typeof place === "string" ? `Sensor ${JSON.stringify(place)}` : `Place (${place.join(", ")})`;
    const partitions = shards.sort((a, b) => a - b).join(" and ");
    return new WindrowError(
      `${name} is in partitions ${partitions} of topic "${this.topic}", but --group needs each place in one; key the messages by place, or read the topic without --group, into a new lake.`,
    );
  }
}
