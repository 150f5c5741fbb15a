import { WindrowError } from "@windrow/core/errors";
import type { Cluster } from "./cluster.js";
import type { Connection } from "./connection.js";
import type { BrokerAddress } from "./endpoint.js";
import type { FetchedPartition, PartitionFetch } from "./protocol.js";

/** How soon new partitions are noticed. */
const LAYOUT_MAX_AGE_MS = 5000;

const OFFSET_QUERIES = {
  /** Of the oldest message that retention has left. */
  first: { timestamp: -2, isolationLevel: 0 },
  /** Past all that can be read now, which stops at the first open transaction. */
  stable: { timestamp: -1, isolationLevel: 1 },
  /** Past all that has been written. */
  end: { timestamp: -1, isolationLevel: 0 },
};

export interface TopicLayout {
  readonly id: string | undefined;
  readonly partitionCount: number;
}

interface KnownLayout extends TopicLayout {
  readonly leaders: readonly (BrokerAddress | undefined)[];
  readonly learntMs: number;
  readonly failures: number;
}

/** Sends each request about a topic's partitions to their leaders, wherever those move. */
export class Topic {
  readonly name: string;
  private known: KnownLayout | undefined;

  constructor(readonly cluster: Cluster) {
    this.name = cluster.endpoint.topic;
  }

  layout(): Promise<TopicLayout> {
    return this.cluster.retry(() => this.recentLayout());
  }

  async offsets(
    which: keyof typeof OFFSET_QUERIES,
    partitions: readonly number[],
  ): Promise<Map<number, number>> {
    const { timestamp, isolationLevel } = OFFSET_QUERIES[which];
    const queries = partitions.map((partition) => ({ partition, timestamp }));
    const answers = await this.askLeaders(queries, async ({ requests }, led) => {
      const topics = [{ topic: this.name, partitions: led }];
      const { responses } = await requests.listOffsets({ isolationLevel, topics });
      return responses.flatMap((response) => response.partitions);
    });
    return new Map(answers.map(({ partition, offset }) => [partition, Number(offset)]));
  }

  fetch(fetches: readonly PartitionFetch[], maxWaitMs: number): Promise<FetchedPartition[]> {
    return this.askLeaders(fetches, (connection, led) => connection.fetch(led, maxWaitMs));
  }

  /** Whether a message comes within `maxWaitMs`. A broker in trouble is left to the next request. */
  awaitMessage(fetches: readonly PartitionFetch[], maxWaitMs: number): Promise<boolean> {
    const polls = this.byLeader(fetches, async (connection, led) => {
      const answers = await connection.fetch(led, maxWaitMs);
      if (answers.every(({ bytes }) => bytes.length === 0)) throw new Error("No message came.");
      return true;
    });
    return Promise.any(polls).catch(() => false);
  }

  /** Gives each leader its own `items`, in order. If one fails, all are asked again. */
  async askLeaders<Item extends { partition: number }, Answer>(
    items: readonly Item[],
    ask: (connection: Connection, led: Item[]) => Promise<readonly Answer[]>,
  ): Promise<Answer[]> {
    const answers = await this.cluster.retry(async () => {
      await this.recentLayout();
      return Promise.all(this.byLeader(items, ask));
    });
    this.cluster.markWorking();
    return answers.flat() as Answer[];
  }

  private byLeader<Item extends { partition: number }, Answer>(
    items: readonly Item[],
    ask: (connection: Connection, led: Item[]) => Promise<Answer>,
  ): Promise<Answer>[] {
    const leaderOf = ({ partition }: Item) => this.known?.leaders[partition];
    return [...new Set(items.map(leaderOf))].map(async (leader) => {
      if (!leader) throw noLeader();
      const led = items.filter((item) => leaderOf(item) === leader);
      return ask(await this.cluster.connectionTo(leader), led);
    });
  }

  private async recentLayout(): Promise<KnownLayout> {
    const { known, cluster } = this;
    const { failures } = cluster;
    const learntMs = performance.now();
    if (known?.failures === failures && learntMs - known.learntMs < LAYOUT_MAX_AGE_MS) return known;
    const leaders = await cluster.findLeaders();
    const id = await (await cluster.anyConnection()).topicId();
    if (known?.id && id && known.id !== id) {
      throw new WindrowError(
        `Topic "${this.name}" was deleted and made again during this run; start the run again.`,
      );
    }
    this.known = { id, partitionCount: leaders.length, leaders, learntMs, failures };
    return this.known;
  }
}

/** As the broker would have put it, so that it is retried and explained alike. */
function noLeader(): Error {
  const fields = { name: "KafkaJSProtocolError", type: "LEADER_NOT_AVAILABLE", retriable: true };
  return Object.assign(new Error("A partition has no leader"), fields);
}
