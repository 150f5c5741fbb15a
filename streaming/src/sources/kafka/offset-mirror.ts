import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "@windrow/core/errors";
import { type Logger, silentLogger } from "@windrow/core/logger";
import { Cluster } from "./client/cluster.js";
import { Coordinator, commitOffsets } from "./client/coordinator.js";
import type { Endpoint } from "./client/endpoint.js";

/** How long the end of a run waits for the last offsets to be taken. */
const CLOSE_WAIT_MS = 5000;
/** Kafka takes offsets from outside a group as long as it has no members. */
const OUTSIDER = { generationId: -1, memberId: "" };

/**
 * Copies the lake's offsets to a consumer group, where lag monitors look. They are never read
 * back, so a failure here neither delays nor stops the run.
 */
export interface OffsetMirror {
  note(partition: number, offset: number): void;
  close(): Promise<void>;
}

export const NO_MIRROR: OffsetMirror = { note() {}, async close() {} };

/** The mirror of a run that reads the whole topic, and so needs no membership. */
export class SoleReaderMirror implements OffsetMirror {
  private readonly coordinator: Coordinator;
  private readonly offsets = new Map<number, number>();
  private sending: Promise<void> = Promise.resolve();
  private isQueued = false;
  private shouldWarn = true;

  constructor(
    endpoint: Endpoint,
    groupId: string,
    private readonly logger: Logger,
  ) {
    const cluster = new Cluster(endpoint, silentLogger);
    cluster.markWorking();
    this.coordinator = new Coordinator(cluster, groupId);
  }

  note(partition: number, offset: number): void {
    this.offsets.set(partition, offset);
    if (this.isQueued) return;
    this.isQueued = true;
    this.sending = this.sending.then(() => this.send());
  }

  async close(): Promise<void> {
    await Promise.race([this.sending, sleep(CLOSE_WAIT_MS, undefined, { ref: false })]);
    this.shouldWarn = false;
    this.coordinator.cluster.close();
  }

  private async send(): Promise<void> {
    this.isQueued = false;
    const { groupId, cluster } = this.coordinator;
    try {
      await this.coordinator.ask((requests) =>
        commitOffsets(requests, { groupId, ...OUTSIDER }, cluster.endpoint.topic, this.offsets),
      );
    } catch (error) {
      if (!this.shouldWarn) return;
      this.shouldWarn = false;
      this.logger.warn(
        `Lag monitors will be behind, because group "${groupId}" did not take our offsets (--mirror-group names another): ${messageOf(error)}`,
      );
    }
  }
}
