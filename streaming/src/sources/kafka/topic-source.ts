import { setTimeout as sleep } from "node:timers/promises";
import { UsageError } from "@windrow/core/errors";
import { handledLater } from "@windrow/core/pool";
import type { Chunk, InputStatus, Positions, Source, SourceContext } from "../source.js";
import { Cluster } from "./client/cluster.js";
import { Topic } from "./client/topic.js";
import { FetchPlanner, type Span } from "./fetch-planner.js";
import type { OffsetMirror } from "./offset-mirror.js";
import type { KafkaSettings } from "./parse-options.js";
import { PartitionReader } from "./partition-reader.js";
import { positionIn } from "./position.js";
import { splitBatches } from "./records/record-batch.js";

/** How long a broker may hold a fetch. The next request to it waits that long at worst. */
const FETCH_WAIT_MS = 500;
/** A steady trickle is left to gather this long, or each message would get a scan of its own. */
const GATHER_MS = 50;

/** Reads every partition of the topic, also those added later, or else `onlyPartition`. */
export async function openTopicSource<Payload>(
  settings: KafkaSettings,
  context: SourceContext<Payload>,
  mirror: OffsetMirror,
  onlyPartition?: number,
): Promise<Source<Payload>> {
  const source = new TopicSource(settings, context, mirror, onlyPartition);
  try {
    await source.findPartitions();
  } catch (error) {
    if (context.signal.aborted) return source;
    await source.close();
    throw error;
  }
  return source;
}

class TopicSource<Payload> implements Source<Payload> {
  private readonly topic: Topic;
  private readonly readers = new Map<number, PartitionReader<Payload>>();
  /** Readers whose position has not been checked against the log yet. */
  private unchecked: PartitionReader<Payload>[] = [];
  /** By partition, an offset below which fetches were found to give nothing more. */
  private readonly emptyUntil = new Map<number, number>();
  private caughtUp = new Set<number>();

  constructor(
    private readonly settings: KafkaSettings,
    private readonly context: SourceContext<Payload>,
    private readonly mirror: OffsetMirror,
    private readonly onlyPartition: number | undefined,
  ) {
    this.topic = new Topic(new Cluster(settings.endpoint, context.logger, context.signal));
  }

  /** Gives each partition that is new to this run a reader. */
  async findPartitions(): Promise<void> {
    const { topic, context, settings, onlyPartition } = this;
    const { id: topicId, partitionCount } = await topic.layout();
    const ours = onlyPartition === undefined ? Array(partitionCount).keys() : [onlyPartition];
    const fresh = [...ours].filter((partition) => !this.readers.has(partition));
    if (fresh.length === 0) return;
    const isNewLake = context.positions.size === 0 && this.readers.size === 0;
    const skipsBacklog = isNewLake && settings.startAt === "latest";
    if (skipsBacklog && context.once) {
      throw new UsageError("--once with --start-at latest would read nothing into a new lake.");
    }
    const starts = await topic.offsets(skipsBacklog ? "stable" : "first", fresh);
    const { usesRecordTime, allowDataLoss } = settings;
    const readerSettings = { topic: topic.name, topicId, usesRecordTime, allowDataLoss };
    for (const [partition, offset] of [...starts].sort(([a], [b]) => a - b)) {
      const saved = positionIn(context.positions, topic.name, partition);
      const reader = new PartitionReader(partition, saved ?? { offset }, readerSettings, context);
      if (saved) this.mirror.note(partition, saved.offset);
      this.readers.set(partition, reader);
      this.unchecked.push(reader);
    }
  }

  async *scan(): AsyncIterable<Chunk<Payload>> {
    try {
      await this.findPartitions();
      const ends = await this.topic.offsets("stable", [...this.readers.keys()]);
      const isPastEnd = [...ends].some(([partition, end]) => this.offsetOf(partition) > end);
      if (isPastEnd || this.unchecked.length > 0) yield* this.checkPositions();
      while ((yield* this.readUpTo(ends)) === "out of range") yield* this.checkPositions();
      await this.findCaughtUp();
    } catch (error) {
      this.caughtUp.clear();
      if (!this.context.signal.aborted) throw error;
    }
  }

  async wait(timeoutMs: number): Promise<void> {
    const waitMs = Math.min(Math.ceil(timeoutMs), FETCH_WAIT_MS);
    const fetches = [...this.readers.keys()].map((partition) => {
      const fetchOffset = this.drainedUpTo(partition);
      return { partition, fetchOffset, maxBytes: 1 };
    });
    const startedMs = performance.now();
    const hasMessage = await this.topic.awaitMessage(fetches, waitMs);
    const leastMs = hasMessage ? Math.min(GATHER_MS, waitMs) : waitMs;
    const pauseMs = startedMs + leastMs - performance.now();
    const { signal } = this.context;
    if (pauseMs > 0) await sleep(pauseMs, undefined, { signal }).catch(() => {});
  }

  inputs(): InputStatus[] {
    return [...this.readers].map(([partition, { name }]) => ({
      name,
      isCaughtUp: this.caughtUp.has(partition),
    }));
  }

  isExhausted(): boolean {
    return false;
  }

  async committed(positions: Positions): Promise<void> {
    for (const partition of this.readers.keys()) {
      const position = positionIn(positions, this.topic.name, partition);
      if (position) this.mirror.note(partition, position.offset);
    }
  }

  async close(): Promise<void> {
    this.topic.cluster.close();
    await this.mirror.close();
  }

  private async *checkPositions(): AsyncIterable<Chunk<Payload>> {
    const partitions = [...this.readers.keys()];
    const firsts = await this.topic.offsets("first", partitions);
    const ends = await this.topic.offsets("end", partitions);
    for (const [partition, reader] of this.readers) {
      yield* reader.checkAgainst(firsts.get(partition)!, ends.get(partition)!);
    }
    // Even an empty partition gets a position, so that a later run sees what expired unread.
    for (const reader of this.unchecked) {
      if (!this.context.positions.has(reader.name)) yield reader.moveTo(reader.offset);
    }
    this.unchecked = [];
  }

  /** One round is fetched while the one before is decoded and taken. */
  private async *readUpTo(
    ends: ReadonlyMap<number, number>,
  ): AsyncGenerator<Chunk<Payload>, "done" | "out of range"> {
    const spans = [...ends]
      .filter(([partition, toOffset]) => this.drainedUpTo(partition) < toOffset)
      .map(([partition, toOffset]) => ({
        partition,
        fromOffset: this.offsetOf(partition),
        toOffset,
      }));
    const planner = new FetchPlanner(spans);
    for (let fetching = this.fetchRound(planner); fetching; ) {
      const fetched = await fetching;
      if (fetched.some(({ isOutOfRange }) => isOutOfRange)) return "out of range";
      const steps = fetched.map(({ partition, bytes, aborted }) => ({
        reader: this.readers.get(partition)!,
        ...planner.advance(partition, splitBatches(bytes, aborted)),
      }));
      fetching = this.fetchRound(planner);
      for (const { reader, batches, nextOffset } of steps) yield* reader.read(batches, nextOffset);
      this.reportProgress(spans);
    }
    this.noteEmptySpans(planner);
    return "done";
  }

  private reportProgress(spans: readonly Span[]): void {
    const count = (endOf: (span: Span) => number) =>
      spans.reduce((sum, span) => sum + endOf(span) - span.fromOffset, 0);
    this.context.logger.progress?.({
      task:
        this.onlyPartition === undefined ? "Reading" : `Reading partition ${this.onlyPartition}`,
      done: count(({ partition }) => this.offsetOf(partition)),
      total: count(({ toOffset }) => toOffset),
      unit: "message",
    });
  }

  private fetchRound(planner: FetchPlanner) {
    const round = planner.nextRound();
    if (round.length === 0) return undefined;
    return handledLater(this.topic.fetch(round, FETCH_WAIT_MS));
  }

  /** The position stays before such offsets, so nothing is lost if they do hold messages. */
  private noteEmptySpans({ emptySpans }: FetchPlanner): void {
    for (const { partition, fromOffset, toOffset } of emptySpans) {
      this.emptyUntil.set(partition, toOffset);
      this.context.logger.warn(
        `Partition ${partition} of topic "${this.topic.name}" gave nothing for offsets ${fromOffset} to ${toOffset - 1}, as after compaction; the next read starts there again.`,
      );
    }
  }

  /** Asks anew, since a long scan leaves a new backlog. An open transaction counts as one. */
  private async findCaughtUp(): Promise<void> {
    const partitions = [...this.readers.keys()];
    const ends = await this.topic.offsets("end", partitions);
    this.caughtUp = new Set(partitions.filter((p) => this.drainedUpTo(p) >= ends.get(p)!));
  }

  private offsetOf(partition: number): number {
    return this.readers.get(partition)!.offset;
  }

  private drainedUpTo(partition: number): number {
    return Math.max(this.offsetOf(partition), this.emptyUntil.get(partition) ?? 0);
  }
}
