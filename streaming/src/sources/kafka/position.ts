import type { Json } from "@windrow/core/json";
import type { Positions } from "../source.js";

/** What a commit record holds for one partition. */
export type PartitionPosition = {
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
): PartitionPosition | undefined {
  return positions.get(inputName(topic, partition)) as PartitionPosition | undefined;
}
