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
    return this.cluster.persist(async () => {
      const { requests } = await this.cluster.connectionTo(await this.address());
      return request(requests);
    });
  }

  async commitOffsets(
    offsets: ReadonlyMap<number, number>,
    { generationId, memberId }: Omit<Generation, "groupId">,
  ): Promise<void> {
    const { groupId } = this;
    const partitions = [...offsets].map(([partition, offset]) => ({ partition, offset }));
    const topics = [{ topic: this.cluster.endpoint.topic, partitions }];
    await this.ask((requests) =>
      requests.offsetCommit({ groupId, groupGenerationId: generationId, memberId, topics }),
    );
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
