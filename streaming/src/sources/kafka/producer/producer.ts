import { UsageError } from "@windrow/core/errors";
import { type Logger, silentLogger } from "@windrow/core/logger";
import { Cluster } from "../client/cluster.js";
import { parseEndpoint } from "../client/endpoint.js";
import { typeOf } from "../client/errors.js";
import type { Message, ProducerId } from "../client/protocol.js";
import { Topic } from "../client/topic.js";
import type { KafkaLogin } from "../options.js";
import { packReadings } from "./pack-readings.js";
import { partitionOfKey } from "./partitioner.js";

/** Brokers take a megabyte by default. Smaller batches let readers go evenly through partitions. */
const BATCH_BYTES = 256 * 1024;
const RECORD_OVERHEAD_BYTES = 16;
const SEQUENCE_LIMIT = 2 ** 31;
/** Asks the broker for its own default. */
const DEFAULT_PARTITIONS = -1;

export interface ProducerOptions extends KafkaLogin {
  /** How many partitions the topic gets if it has to be created. Default: the broker's. */
  readonly partitions?: number;
  readonly logger?: Logger;
  /** Fails whatever is still being sent. */
  readonly signal?: AbortSignal;
}

/** Connects to the topic of a `kafka://` URL, which is created if it is missing. */
export async function openProducer(url: string, options: ProducerOptions = {}): Promise<Producer> {
  const { partitions, logger = silentLogger, signal } = options;
  if (partitions !== undefined && !(Number.isInteger(partitions) && partitions >= 1)) {
    throw new UsageError("--partitions must be a whole number, 1 or more.");
  }
  const cluster = new Cluster(parseEndpoint(url, options), logger, signal);
  try {
    await cluster.retry(() => createIfMissing(cluster, partitions ?? DEFAULT_PARTITIONS));
    cluster.markWorking();
    const topic = new Topic(cluster);
    const { partitionCount } = await topic.layout();
    const id = await cluster.retry(async () =>
      (await cluster.anyConnection()).requests.initProducerId({ transactionTimeout: 0 }),
    );
    return new Producer(topic, partitionCount, id);
  } catch (error) {
    cluster.close();
    throw error;
  }
}

async function createIfMissing(cluster: Cluster, numPartitions: number): Promise<void> {
  try {
    await cluster.findLeaders();
  } catch (error) {
    if (typeOf(error) !== "UNKNOWN_TOPIC_OR_PARTITION") throw error;
    const { requests } = await cluster.anyConnection();
    const { brokers, controllerId } = await requests.metadata([]);
    const address = brokers.find(({ nodeId }) => nodeId === controllerId) ?? brokers[0]!;
    const controller = await cluster.connectionTo(address);
    const topics = [{ topic: cluster.endpoint.topic, numPartitions }];
    await controller.requests.createTopics({ topics }).catch((refusal) => {
      if (typeOf(refusal) !== "TOPIC_ALREADY_EXISTS") throw refusal;
    });
  }
}

/** Sends in order, to all in-sync replicas. Batches are numbered, so a retry makes no duplicate. */
export class Producer {
  private readonly sequences: number[];
  private sending: Promise<void> = Promise.resolve();
  private keylessSends = 0;

  constructor(
    private readonly topic: Topic,
    readonly partitionCount: number,
    private readonly id: ProducerId,
  ) {
    this.sequences = new Array(partitionCount).fill(0);
  }

  /** The same as under Kafka's Java producer. */
  partitionOf(key: string | Buffer): number {
    const bytes = typeof key === "string" ? Buffer.from(key) : key;
    return partitionOfKey(bytes, 0, bytes.length, this.partitionCount);
  }

  /** Messages without a key go to one partition, and to the next one at the next call. */
  send(messages: readonly Message[]): Promise<void> {
    const byPartition = this.sequences.map((): Message[] => []);
    const keyless = this.keylessSends++ % this.partitionCount;
    for (const message of messages) {
      byPartition[message.key == null ? keyless : this.partitionOf(message.key)]!.push(message);
    }
    return this.enqueue(byPartition);
  }

  /** Sends whole `time,x,y,value` lines, each to the partition of its place. */
  sendReadings(lines: Uint8Array, linesPerMessage = 1000): Promise<void> {
    const bytes = Buffer.from(lines.buffer, lines.byteOffset, lines.byteLength);
    return this.enqueue(packReadings(bytes, this.partitionCount, linesPerMessage));
  }

  /** Waits for what is being sent, whose failure is reported to its sender. */
  async close(): Promise<void> {
    await this.sending.catch(() => {});
    this.topic.cluster.close();
  }

  /** After a failure every later send fails too, because the numbering is then unknown. */
  private enqueue(byPartition: readonly Message[][]): Promise<void> {
    this.sending = this.sending.then(() => this.produce(byPartition.map(cutIntoBatches)));
    return this.sending;
  }

  private async produce(batchesByPartition: readonly Message[][][]): Promise<void> {
    const { topic, sequences } = this;
    for (let round = 0; ; round++) {
      const batches = batchesByPartition.flatMap(({ [round]: messages }, partition) =>
        messages ? { partition, firstSequence: sequences[partition]!, messages } : [],
      );
      if (batches.length === 0) return;
      await topic.askLeaders(batches, async ({ requests }, partitions) => [
        await requests.produce({ ...this.id, topicData: [{ topic: topic.name, partitions }] }),
      ]);
      for (const { partition, firstSequence, messages } of batches) {
        sequences[partition] = (firstSequence + messages.length) % SEQUENCE_LIMIT;
      }
    }
  }
}

function cutIntoBatches(messages: readonly Message[]): Message[][] {
  const batches: Message[][] = [];
  let freeBytes = 0;
  for (const { key, value } of messages) {
    const bytes = Buffer.byteLength(key ?? "") + Buffer.byteLength(value ?? "");
    if (bytes + RECORD_OVERHEAD_BYTES > freeBytes) {
      batches.push([]);
      freeBytes = BATCH_BYTES;
    }
    batches.at(-1)!.push({ key, value });
    freeBytes -= bytes + RECORD_OVERHEAD_BYTES;
  }
  return batches;
}
