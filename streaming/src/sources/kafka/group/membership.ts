import { WindrowError } from "@windrow/core/errors";
import { type Logger, silentLogger } from "@windrow/core/logger";
import kafkajs from "kafkajs";
import { Cluster } from "../client/cluster.js";
import { Coordinator, commitOffsets } from "../client/coordinator.js";
import type { Endpoint } from "../client/endpoint.js";
import { typeOf } from "../client/errors.js";
import type { BrokerRequests, JoinedGroup } from "../client/protocol.js";
import { Topic } from "../client/topic.js";
import type { GroupSettings } from "../parse-options.js";
import { type Assignment, assignPartitions, type Subscription } from "./partition-assignment.js";

// Kafka's own envelopes, so that its tools show who reads what. Ours travels inside, as JSON.
const { MemberMetadata, MemberAssignment } = kafkajs.AssignerProtocol;

const LEAVE_WAIT_MS = 5000;
/** The answers that mean "join again". */
const OUTDATED = new Set(["REBALANCE_IN_PROGRESS", "ILLEGAL_GENERATION", "UNKNOWN_MEMBER_ID"]);

/**
 * This process as a member of a consumer group. The group only says who should read what: it is
 * the lake's commit logs that keep two writers of one shard apart. Call one method at a time.
 */
export class Membership {
  private readonly topic: Topic;
  private readonly coordinator: Coordinator;
  /** By partition, those that the group has not been told yet. */
  private readonly offsets = new Map<number, number>();
  private memberId = "";
  private generationId = -1;
  private assignment: Assignment | undefined;

  constructor(
    private readonly endpoint: Endpoint,
    private readonly group: GroupSettings,
    logger: Logger,
    signal: AbortSignal,
  ) {
    this.topic = new Topic(new Cluster(endpoint, logger, signal));
    this.coordinator = new Coordinator(this.topic.cluster, group.name);
  }

  /** Fails unless the topic can be read. Returns how many partitions it has. */
  async connect(): Promise<number> {
    await this.topic.offsets("first", [0]);
    return (await this.topic.layout()).partitionCount;
  }

  /** Waits until every member has joined or timed out, and the leader has decided. */
  async join(subscription: Subscription): Promise<Assignment> {
    for (;;) {
      const joined = await this.ask((requests) => this.requestJoin(requests, subscription));
      if (!joined) continue;
      this.memberId = joined.memberId;
      this.generationId = joined.generationId;
      const groupAssignment = joined.leaderId === joined.memberId ? await this.lead(joined) : [];
      const { memberId, generationId } = joined;
      const request = { groupId: this.group.name, memberId, generationId, groupAssignment };
      const synced = await this.ask((requests) => requests.syncGroup(request));
      if (synced) return this.accept(synced.memberAssignment);
    }
  }

  /** Keeps the membership alive. False if the assignment no longer holds. */
  async heartbeat(): Promise<boolean> {
    const { memberId, generationId: groupGenerationId } = this;
    const request = { groupId: this.group.name, memberId, groupGenerationId };
    if (!(await this.ask((requests) => requests.heartbeat(request)))) return false;
    await this.ask((requests) => this.sendOffsets(requests));
    return (await this.topic.layout()).partitionCount <= this.assignment!.partitionCount;
  }

  /** For lag monitors. It goes out with the next heartbeat. */
  noteOffset(partition: number, offset: number): void {
    if (this.assignment?.partitions.includes(partition)) this.offsets.set(partition, offset);
  }

  /** Lets the others take over at once. If that fails, they do so when the session times out. */
  async leave(): Promise<void> {
    // The usual connection may be closed already, or be waiting for a join.
    this.topic.cluster.close();
    if (this.memberId === "") return;
    const cluster = new Cluster(this.endpoint, silentLogger, AbortSignal.timeout(LEAVE_WAIT_MS));
    const { memberId, group } = this;
    const leaving = new Coordinator(cluster, group.name).ask(async (requests) => {
      await this.sendOffsets(requests).catch(() => {});
      await requests.leaveGroup({ groupId: group.name, memberId });
    });
    await leaving.catch(() => {}).finally(cluster.close);
  }

  /** Undefined if the group has moved on. */
  private ask<Answer>(request: (requests: BrokerRequests) => Promise<Answer>) {
    return this.coordinator.ask((requests) =>
      request(requests).catch((error) => {
        if (!OUTDATED.has(typeOf(error) ?? "")) throw error;
        if (typeOf(error) === "UNKNOWN_MEMBER_ID") this.memberId = "";
        return undefined;
      }),
    );
  }

  private requestJoin(requests: BrokerRequests, subscription: Subscription): Promise<JoinedGroup> {
    const { name, sessionTimeoutMs } = this.group;
    // The partitions of a member that was timed out have new owners, who should keep them.
    const partitions = this.memberId === "" ? [] : subscription.partitions;
    const userData = Buffer.from(JSON.stringify({ ...subscription, partitions }));
    const metadata = MemberMetadata.encode({ version: 0, topics: [this.topic.name], userData });
    return requests.joinGroup({
      groupId: name,
      memberId: this.memberId,
      sessionTimeout: sessionTimeoutMs,
      rebalanceTimeout: sessionTimeoutMs,
      groupProtocols: [{ name: "windrow", metadata }],
    });
  }

  private async lead({ members }: JoinedGroup) {
    const candidates = members.map(({ memberId, memberMetadata }) => {
      const { userData } = MemberMetadata.decode(memberMetadata)!;
      return { ...(JSON.parse(String(userData)) as Subscription), memberId };
    });
    const { partitionCount } = await this.topic.layout();
    return [...assignPartitions(partitionCount, candidates)].map(([memberId, decision]) => ({
      memberId,
      memberAssignment: MemberAssignment.encode({
        version: 0,
        assignment: { [this.topic.name]: [...(decision?.partitions ?? [])] },
        userData: Buffer.from(JSON.stringify(decision)),
      }),
    }));
  }

  private accept(memberAssignment: Buffer): Assignment {
    const { userData } = MemberAssignment.decode(memberAssignment)!;
    const assignment: Assignment | null = JSON.parse(String(userData));
    if (!assignment) {
      throw new WindrowError(
        `The members of group "${this.group.name}" read another topic or write another lake; give all of them the same, on shared storage, or use another --group.`,
      );
    }
    this.assignment = assignment;
    // An old offset must not undo what a partition's next owner reports.
    for (const partition of this.offsets.keys()) {
      if (!assignment.partitions.includes(partition)) this.offsets.delete(partition);
    }
    return assignment;
  }

  private async sendOffsets(requests: BrokerRequests): Promise<void> {
    const offsets = new Map(this.offsets);
    if (offsets.size === 0) return;
    const { memberId, generationId, group, topic } = this;
    await commitOffsets(
      requests,
      { groupId: group.name, generationId, memberId },
      topic.name,
      offsets,
    );
    for (const [partition, offset] of offsets) {
      if (this.offsets.get(partition) === offset) this.offsets.delete(partition);
    }
  }
}
