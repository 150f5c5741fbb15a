import type { Json } from "@windrow/core/json";
import type { Positions } from "../source.js";

/** What a commit holds for one partition. It is a stored format: no field may be renamed. */
export type StoredPartitionPositionV1 = {
  /** Of the next message to read. */
  readonly offset: number;
  readonly topicId?: string;
  readonly framer?: Json;
};

/** The name of a partition as an input, and the key of its position. */
export function inputName(topic: string, partition: number): string {
  return `${topic}/${partition}`;
}

export function positionIn(
  positions: Positions,
  topic: string,
  partition: number,
): StoredPartitionPositionV1 | undefined {
  return positions.get(inputName(topic, partition)) as StoredPartitionPositionV1 | undefined;
}
