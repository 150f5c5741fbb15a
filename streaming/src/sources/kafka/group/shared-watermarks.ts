import { NEW_SHARD, readShards, type ShardHead } from "@windrow/sinks/lake";
import type { Store } from "@windrow/sinks/stores";
import type { InputStatus, Source } from "../../source.js";
import { inputName } from "../position.js";

/** The shards of one process share a reading of the lake for this long. */
const MAX_AGE_MS = 250;

/** Lets each shard see how far the others have come, from their newest commit records. */
export class SharedWatermarks {
  /** A partition whose shard has not begun holds the others back. */
  partitionCount = 0;
  private reading: { heads: Promise<ShardHead[]>; startedMs: number } | undefined;

  constructor(
    private readonly lake: Store,
    private readonly topic: string,
  ) {}

  /** `source`, which reads one partition, with the other partitions as remote inputs. */
  share<Payload>(source: Source<Payload>, partition: number, once: boolean): Source<Payload> {
    let others = this.inputsBeside(partition, []);
    const look = async () => {
      others = this.inputsBeside(partition, await this.heads());
    };
    return {
      async *scan() {
        // Before the scan, so that an idle shard follows no time that is newer than its idleness.
        await look();
        yield* source.scan();
        if (once) await look();
      },
      inputs: () => [...source.inputs(), ...others],
      wait: (timeoutMs) => source.wait(timeoutMs),
      isExhausted: () => source.isExhausted(),
      committed: async (positions) => source.committed?.(positions),
      close: () => source.close(),
    };
  }

  private heads(): Promise<ShardHead[]> {
    const nowMs = performance.now();
    if (!this.reading || nowMs - this.reading.startedMs > MAX_AGE_MS) {
      this.reading = { heads: readShards(this.lake), startedMs: nowMs };
    }
    return this.reading.heads;
  }

  private inputsBeside(own: number, heads: readonly ShardHead[]): InputStatus[] {
    const summaries = new Map(heads.map(({ shard, summary }) => [shard, summary]));
    const others = [...Array(this.partitionCount).keys()].filter((partition) => partition !== own);
    return others.map((partition) => {
      const { latestMs, isIdle } = summaries.get(partition) ?? NEW_SHARD;
      const name = inputName(this.topic, partition);
      return { name, isCaughtUp: isIdle, remote: { latestMs, isIdle } };
    });
  }
}
