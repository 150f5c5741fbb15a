import { type Admin, Kafka, logLevel } from "kafkajs";
import { afterAll, beforeAll, vi } from "vitest";
import { KafkaBroker } from "./broker.js";
import { type JavaProducer, JavaProducers } from "./java-producer.js";

/** A real broker, and clients other than ours with which to fill and inspect it. */
export class KafkaFixture {
  broker!: KafkaBroker;
  java!: JavaProducers;
  /** With Kafka's default settings. */
  producer!: JavaProducer;
  /** kafkajs as it comes. */
  stock!: Kafka;
  private topicCount = 0;

  /** Makes a topic with a new name. `settings` are Kafka's, such as `cleanup.policy`. */
  async createTopic(numPartitions = 1, settings: Record<string, string> = {}): Promise<string> {
    const topic = `topic-${this.topicCount++}`;
    const configEntries = Object.entries(settings).map(([name, value]) => ({ name, value }));
    const topics = [{ topic, numPartitions, configEntries }];
    await this.admin((admin) => admin.createTopics({ topics, waitForLeaders: false }));
    await vi.waitFor(() => this.admin((admin) => admin.fetchTopicOffsets(topic)), 60_000);
    return topic;
  }

  /** What a lag monitor would see, by partition. */
  async groupOffsets(groupId: string, topic: string): Promise<number[]> {
    const [answer] = await this.admin((admin) => admin.fetchOffsets({ groupId, topics: [topic] }));
    const partitions = answer!.partitions.toSorted((a, b) => a.partition - b.partition);
    return partitions.map(({ offset }) => Number(offset));
  }

  async admin<Result>(use: (admin: Admin) => Promise<Result>): Promise<Result> {
    const admin = this.stock.admin();
    await admin.connect();
    try {
      return await use(admin);
    } finally {
      await admin.disconnect();
    }
  }
}

/** Starts a broker before the tests of the current file, and stops it after them. */
export function useKafka(options?: { isSecure: boolean }): KafkaFixture {
  const kafka = new KafkaFixture();
  beforeAll(async () => {
    kafka.broker = await KafkaBroker.start(options);
    const address = kafka.broker.address();
    kafka.java = await JavaProducers.start(address);
    kafka.producer = await kafka.java.open();
    kafka.stock = new Kafka({
      brokers: [address],
      logLevel: logLevel.NOTHING,
      connectionTimeout: 30_000,
      retry: { retries: 20, initialRetryTime: 100, maxRetryTime: 1000 },
    });
  });
  afterAll(async () => {
    kafka.java?.stop();
    await kafka.broker?.stop();
  });
  return kafka;
}
