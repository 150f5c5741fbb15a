import type { BrokerAddress } from "./endpoint.js";

export interface PartitionFetch {
  readonly partition: number;
  readonly fetchOffset: number;
  readonly maxBytes: number;
}

export interface AbortedTransaction {
  readonly producerId: bigint;
  readonly firstOffset: number;
}

export interface FetchedPartition {
  readonly partition: number;
  readonly isOutOfRange: boolean;
  readonly aborted: readonly AbortedTransaction[];
  /** Record batches. The first may begin before the offset asked for, and the last be cut short. */
  readonly bytes: Buffer;
}

export interface Message {
  readonly key?: string | Buffer | null;
  readonly value: string | Buffer | null;
}

export interface ProducerId {
  readonly producerId: string;
  readonly producerEpoch: number;
}

export interface Generation {
  readonly groupId: string;
  readonly generationId: number;
  readonly memberId: string;
}

export interface JoinedGroup {
  readonly generationId: number;
  readonly memberId: string;
  readonly leaderId: string;
  /** Given to the leader only. */
  readonly members: readonly { memberId: string; memberMetadata: Buffer }[];
}

type ByTopic<Partition> = readonly { topic: string; partitions: readonly Partition[] }[];

/** The requests that kafkajs encodes and decodes for us, under its names. An error code rejects. */
export interface BrokerRequests {
  metadata(topics: string[]): Promise<{
    brokers: (BrokerAddress & { nodeId: number })[];
    controllerId: number;
    topicMetadata: { partitionMetadata: { partitionId: number; leader: number }[] }[];
  }>;
  listOffsets(request: {
    isolationLevel: number;
    topics: ByTopic<{ partition: number; timestamp: number }>;
  }): Promise<{ responses: ByTopic<{ partition: number; offset: string }> }>;
  createTopics(request: { topics: { topic: string; numPartitions: number }[] }): Promise<unknown>;
  initProducerId(request: { transactionTimeout: number }): Promise<ProducerId>;
  produce(
    request: ProducerId & {
      topicData: ByTopic<{ partition: number; firstSequence: number; messages: Message[] }>;
    },
  ): Promise<unknown>;
  findGroupCoordinator(request: {
    groupId: string;
    coordinatorType: number;
  }): Promise<{ coordinator: BrokerAddress }>;
  joinGroup(request: {
    groupId: string;
    memberId: string;
    sessionTimeout: number;
    rebalanceTimeout: number;
    groupProtocols: { name: string; metadata: Buffer }[];
  }): Promise<JoinedGroup>;
  syncGroup(
    request: Generation & { groupAssignment: { memberId: string; memberAssignment: Buffer }[] },
  ): Promise<{ memberAssignment: Buffer }>;
  heartbeat(request: {
    groupId: string;
    groupGenerationId: number;
    memberId: string;
  }): Promise<unknown>;
  offsetCommit(request: {
    groupId: string;
    groupGenerationId: number;
    memberId: string;
    topics: ByTopic<{ partition: number; offset: number }>;
  }): Promise<unknown>;
  leaveGroup(request: { groupId: string; memberId: string }): Promise<unknown>;
}
