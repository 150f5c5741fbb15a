import type { Cluster } from "./cluster.js";
import type { BrokerAddress } from "./endpoint.js";
import type { BrokerRequests, Generation } from "./protocol.js";

const GROUP_COORDINATOR = 0;

/** The broker that looks after a consumer group, wherever that moves. */
export class Coordinator {
  private found: { address: BrokerAddress; failures: number } | undefined;

  constructor(
    readonly cluster: Cluster,
    readonly groupId: string,
  ) {}

  ask<Answer>(request: (requests: BrokerRequests) => Promise<Answer>): Promise<Answer> {
    return this.cluster.retry(async () => {
      const { requests } = await this.cluster.connectionTo(await this.address());
      return request(requests);
    });
  }

  private async address(): Promise<BrokerAddress> {
    const { failures } = this.cluster;
    if (this.found?.failures === failures) return this.found.address;
    const { requests } = await this.cluster.anyConnection();
    const { coordinator } = await requests.findGroupCoordinator({
      groupId: this.groupId,
      coordinatorType: GROUP_COORDINATOR,
    });
    this.found = { address: coordinator, failures };
    return coordinator;
  }
}

/** `offsets` are by partition. */
export async function commitOffsets(
  requests: BrokerRequests,
  { groupId, generationId, memberId }: Generation,
  topic: string,
  offsets: ReadonlyMap<number, number>,
): Promise<void> {
  const partitions = [...offsets].map(([partition, offset]) => ({ partition, offset }));
  const topics = [{ topic, partitions }];
  await requests.offsetCommit({ groupId, groupGenerationId: generationId, memberId, topics });
}
