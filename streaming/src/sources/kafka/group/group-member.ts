import { setTimeout as sleep } from "node:timers/promises";
import { unpack } from "@windrow/core/columns";
import type { Logger } from "@windrow/core/logger";
import type { PlaceRange } from "@windrow/core/places";
import type { Store } from "@windrow/sinks/stores";
import type { SourceOpener } from "../../source.js";
import type { GroupSettings, KafkaSettings } from "../parse-options.js";
import { openTopicSource } from "../topic-source.js";
import { establishGroup } from "./group-metadata.js";
import { Membership } from "./membership.js";
import type { Assignment } from "./partition-assignment.js";
import { PlaceOwnership } from "./place-ownership.js";
import { ShardSupervisor } from "./shard-supervisor.js";
import { SharedWatermarks } from "./shared-watermarks.js";

/** Also how soon a member learns of a rebalance. */
const HEARTBEAT_MS = 250;

/** One partition's part of the work. */
export interface ShardWork {
  readonly shard: number;
  readonly source: SourceOpener;
  readonly signal: AbortSignal;
  /** To be awaited before a commit that has places which the run has not passed here yet. */
  onNewPlaces(places: PlaceRange): Promise<void>;
}

export interface GroupRun {
  readonly lake: Store;
  readonly once: boolean;
  readonly signal: AbortSignal;
  readonly logger: Logger;
  /** Called once the topic is known to be there, so that a mistyped URL leaves nothing behind. */
  establishLake(): Promise<void>;
  /** Claims a shard and runs it. Rejects with `Fenced` if another process claims it later. */
  runShard(work: ShardWork): Promise<unknown>;
}

/** Runs the shards that Kafka's group coordinator gives this process, as they come and go. */
export class GroupMember {
  /** Aborted by the run's signal, or by the first shard that fails. */
  private readonly ending = new AbortController();
  private readonly membership: Membership;
  private readonly watermarks: SharedWatermarks;
  private readonly places: PlaceOwnership;
  private readonly shards: ShardSupervisor;
  private failure: { error: unknown } | undefined;
  private assignment: Assignment | undefined;
  /** How many of its partitions this member has told the group that it finished. */
  private announcedCount = 0;
  private initialPartitionCount = 0;

  constructor(
    private readonly settings: KafkaSettings,
    private readonly group: GroupSettings,
    private readonly groupRun: GroupRun,
  ) {
    const { endpoint } = settings;
    const { lake, logger } = groupRun;
    this.membership = new Membership(endpoint, group, logger, this.ending.signal);
    this.watermarks = new SharedWatermarks(lake, endpoint.topic);
    this.places = new PlaceOwnership(lake, endpoint.topic);
    this.shards = new ShardSupervisor(
      (partition, signal) => this.runShard(partition, signal),
      (error) => this.fail(error),
    );
  }

  /** Until stopped or, with `once`, until the group has read every partition to its end. */
  async run(): Promise<void> {
    const { signal } = this.groupRun;
    const stop = () => this.ending.abort();
    if (signal.aborted) return;
    signal.addEventListener("abort", stop);
    try {
      await this.takePart();
    } catch (error) {
      if (!this.ending.signal.aborted) this.fail(error);
    }
    signal.removeEventListener("abort", stop);
    await this.shards.stopAll();
    await this.membership.leave();
    if (this.failure) throw this.failure.error;
  }

  /** Heartbeats run here, apart from the shards, so that no backpressure can hold them up. */
  private async takePart(): Promise<void> {
    const { membership, shards } = this;
    const partitionCount = await membership.connect();
    await this.groupRun.establishLake();
    const metadata = await establishGroup(this.groupRun.lake, partitionCount);
    this.initialPartitionCount = metadata.partitionCount;
    const job = `${this.settings.endpoint.topic} ${metadata.lakeId}`;
    await this.join(job);
    while (!(this.groupRun.once && this.assignment?.isFinished)) {
      await sleep(HEARTBEAT_MS, undefined, { signal: this.ending.signal });
      const hasChanges = shards.areAllFinished && shards.finished.size > this.announcedCount;
      if (!hasChanges && (await membership.heartbeat())) shards.restartFenced();
      else await this.join(job);
    }
  }

  /** Shards go on meanwhile, and only those that change hands are stopped. */
  private async join(job: string): Promise<void> {
    const before = this.assignment?.partitions;
    const finished = this.groupRun.once ? [...this.shards.finished] : null;
    this.assignment = await this.membership.join({ job, partitions: before ?? [], finished });
    const { partitions, partitionCount } = this.assignment;
    if (before?.join() !== partitions.join()) {
      const share = `${describeShare(partitions)} of ${partitionCount}`;
      this.groupRun.logger.info(`Group "${this.group.name}" gives this member ${share}.`);
    }
    this.announcedCount = partitions.filter((partition) => finished?.includes(partition)).length;
    this.watermarks.partitionCount = partitionCount;
    this.shards.assign(partitions);
  }

  private async runShard(shard: number, signal: AbortSignal): Promise<void> {
    const mirror = {
      note: (partition: number, offset: number) => this.membership.noteOffset(partition, offset),
      close: async () => {},
    };
    // A partition that was added later has no backlog from before the lake.
    const startAt = shard < this.initialPartitionCount ? this.settings.startAt : "earliest";
    const source: SourceOpener = async (context) => {
      const partition = await openTopicSource(
        { ...this.settings, startAt },
        context,
        mirror,
        shard,
      );
      return this.watermarks.share(partition, shard, context.once);
    };
    const onNewPlaces = (places: PlaceRange) =>
      this.places.claim(shard, "sensors" in places ? { sensors: unpack(places.sensors) } : places);
    await this.groupRun.runShard({ shard, source, signal, onNewPlaces });
  }

  private fail(error: unknown): void {
    this.failure ??= { error };
    this.ending.abort();
  }
}

function describeShare(partitions: readonly number[]): string {
  if (partitions.length === 0) return "no partition";
  return `${partitions.length === 1 ? "partition" : "partitions"} ${partitions.join(", ")}`;
}
