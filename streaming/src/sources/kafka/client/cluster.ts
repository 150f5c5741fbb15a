import type { Logger } from "@windrow/core/logger";
import { retry } from "@windrow/core/retry";
import { formatDuration } from "@windrow/core/time";
import { Connection } from "./connection.js";
import { type BrokerAddress, type Endpoint, formatAddress } from "./endpoint.js";
import { explain, isRetriable, reasonOf } from "./errors.js";

const BACKOFF = { firstPauseMs: 50, longestPauseMs: 1000 };
/** Leaders change at every restart. That is not worth a warning unless it lasts. */
const QUIET_OUTAGE_MS = 1000;

/** The connections to a topic's brokers, with retries that outlast their restarts. */
export class Cluster {
  private readonly connections = new Map<string, Connection>();
  private readonly closing = new AbortController();
  private brokers: readonly BrokerAddress[] = [];
  private hasWorked = false;
  /** How many attempts have failed. What was learnt before a failure may be out of date. */
  failures = 0;

  /** `signal` closes it. */
  constructor(
    readonly endpoint: Endpoint,
    private readonly logger: Logger,
    private readonly signal?: AbortSignal,
  ) {
    signal?.addEventListener("abort", this.close);
    if (signal?.aborted) this.close();
  }

  /** Fails every request that is unanswered or waits for a retry. */
  readonly close = (): void => {
    this.signal?.removeEventListener("abort", this.close);
    this.closing.abort();
    this.dropConnections();
  };

  /** From now on, an outage is taken for a restart rather than for a wrong address. */
  markWorking(): void {
    this.hasWorked = true;
  }

  /** Repeats `attempt` while it fails with a transient error, and explains a failure that lasts. */
  async retry<Result>(attempt: () => Promise<Result>): Promise<Result> {
    const retryLimitMs = this.endpoint.retryLimitMs[this.hasWorked ? "later" : "atStart"];
    let hasWarned = false;
    const { signal } = this.closing;
    const onFailure = (error: unknown, outageMs: number) => {
      signal.throwIfAborted();
      if (!isRetriable(error) || outageMs >= retryLimitMs) throw explain(error, this.endpoint);
      if (this.hasWorked && !hasWarned && outageMs >= QUIET_OUTAGE_MS) {
        this.warnOfOutage(error, retryLimitMs);
        hasWarned = true;
      }
      this.failures++;
      this.dropConnections();
    };
    const result = await retry(attempt, { ...BACKOFF, onFailure, signal });
    if (hasWarned) this.logger.info("Kafka answers again.");
    return result;
  }

  async connectionTo(address: BrokerAddress): Promise<Connection> {
    this.closing.signal.throwIfAborted();
    const name = formatAddress(address);
    let connection = this.connections.get(name);
    if (!connection?.isOpen) {
      connection = new Connection({ host: address.host, port: address.port }, this.endpoint);
      this.connections.set(name, connection);
    }
    await connection.ready;
    return connection;
  }

  /** To whichever broker answers first. */
  async anyConnection(): Promise<Connection> {
    const open = [...this.connections.values()].filter(({ isOpen }) => isOpen);
    const candidates =
      open.length > 0
        ? open.map((connection) => connection.ready.then(() => connection))
        : [...this.endpoint.seeds, ...this.brokers].map((address) => this.connectionTo(address));
    return Promise.any(candidates).catch(({ errors }: AggregateError) => {
      throw errors.find((error) => !isRetriable(error)) ?? errors[0];
    });
  }

  /** Asks where the topic's partitions are. The result is indexed by partition. */
  async findLeaders(): Promise<(BrokerAddress | undefined)[]> {
    const { requests } = await this.anyConnection();
    const { brokers, topicMetadata } = await requests.metadata([this.endpoint.topic]);
    this.brokers = brokers;
    return topicMetadata[0]!.partitionMetadata
      .toSorted((a, b) => a.partitionId - b.partitionId)
      .map(({ leader }) => brokers.find(({ nodeId }) => nodeId === leader));
  }

  private warnOfOutage(error: unknown, retryLimitMs: number): void {
    const { topic } = this.endpoint;
    const limit = formatDuration(retryLimitMs);
    this.logger.warn(
      `Kafka is not serving topic "${topic}" (${reasonOf(error)}); trying for up to ${limit}.`,
    );
  }

  private dropConnections(): void {
    for (const connection of this.connections.values()) connection.close();
    this.connections.clear();
  }
}
