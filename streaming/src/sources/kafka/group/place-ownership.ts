import { randomUUID } from "node:crypto";
import { WindrowError } from "@windrow/core/errors";
import { PointIndex } from "@windrow/core/places";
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
  private readonly points = new PointIndex();
  private readonly shardsBySlot: number[] = [];
  private readonly shardsBySensor = new Map<string, number>();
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
    return "sensors" in places
      ? { sensors: places.sensors.filter((sensor) => this.enterSensor(shard, sensor)) }
      : this.enterPoints(shard, places.x, places.y);
  }

  private enterSensor(shard: number, sensor: string): boolean {
    const owner = this.shardsBySensor.get(sensor);
    if (owner === undefined) this.shardsBySensor.set(sensor, shard);
    else if (owner !== shard) throw this.refusal(`Sensor ${JSON.stringify(sensor)}`, owner, shard);
    return owner === undefined;
  }

  private enterPoints(shard: number, x: ArrayLike<number>, y: ArrayLike<number>): Places {
    const { points, shardsBySlot } = this;
    const firstFresh = points.size;
    for (let row = 0; row < x.length; row++) {
      const slot = points.slotOf(x[row]!, y[row]!);
      if (slot === shardsBySlot.length) shardsBySlot.push(shard);
      const owner = shardsBySlot[slot]!;
      if (owner !== shard) throw this.refusal(`Place (${x[row]}, ${y[row]})`, owner, shard);
    }
    const fresh = (column: Float64Array) => Array.from(column.subarray(firstFresh, points.size));
    return { x: fresh(points.x), y: fresh(points.y) };
  }

  private refusal(place: string, ...shards: number[]): WindrowError {
    const partitions = shards.sort((a, b) => a - b).join(" and ");
    return new WindrowError(
      `${place} is in partitions ${partitions} of topic "${this.topic}", but --group needs each place in one; key the messages by place, or read the topic without --group, into a new lake.`,
    );
  }
}
