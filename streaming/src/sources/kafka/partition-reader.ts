import { WindrowError } from "@windrow/core/errors";
import type { Framer } from "@windrow/formats/text";
import type { Chunk, Records, SourceContext } from "../source.js";
import { inputName, type StoredPartitionPositionV1 } from "./position.js";
import { loadCodec, needsLoading } from "./records/codecs.js";
import { codecOf, decodeBatch, UnreadableBatch } from "./records/decode-batch.js";
import { MessageBuffer } from "./records/message-buffer.js";
import type { RecordBatch } from "./records/record-batch.js";

export interface ReaderSettings {
  readonly topic: string;
  readonly topicId: string | undefined;
  /** Stamp lines with their record's timestamp, and not with the time they were fetched. */
  readonly usesRecordTime: boolean;
  readonly allowDataLoss: boolean;
}

/** Turns one partition's record batches into chunks, and knows where it stands. */
export class PartitionReader<Payload> {
  readonly name: string;
  /** Just past the last chunk given. */
  offset: number;
  private topicId: string | undefined;
  private readonly framer: Framer<Payload>;

  constructor(
    readonly partition: number,
    start: StoredPartitionPositionV1,
    private readonly settings: ReaderSettings,
    private readonly context: Pick<SourceContext<Payload>, "format" | "logger">,
  ) {
    this.name = inputName(settings.topic, partition);
    this.offset = start.offset;
    this.topicId = start.topicId ?? settings.topicId;
    this.framer = context.format.framer({ name: this.name, saved: start.framer, isMessages: true });
  }

  /** The chunks of `batches`. The last one moves the position to `nextOffset`. */
  async *read(batches: readonly RecordBatch[], nextOffset: number): AsyncIterable<Chunk<Payload>> {
    let buffer: MessageBuffer | undefined;
    for (const batch of batches) {
      if (needsLoading(codecOf(batch))) await loadCodec(codecOf(batch));
      const lines = this.tryToDecode(batch);
      const earlier = buffer;
      if (lines instanceof UnreadableBatch) {
        buffer = undefined;
        if (earlier) yield this.moveTo(batch.baseOffset, earlier);
        const loss = `the batch at offset ${batch.baseOffset} cannot be read: ${lines.message}`;
        yield this.skipTo(batch.nextOffset, loss);
      } else if (earlier?.hasRoomFor(lines)) {
        earlier.append(lines);
      } else if (lines.lineCount > 0) {
        // Copied before yielding, since another reader may use the kernel meanwhile.
        buffer = new MessageBuffer(lines);
        if (earlier) yield this.moveTo(batch.baseOffset, earlier);
      }
    }
    if (nextOffset > this.offset) yield this.moveTo(nextOffset, buffer);
  }

  /** Gives a chunk that notes the loss, or throws, unless our position is within the log. */
  *checkAgainst(firstOffset: number, endOffset: number): Iterable<Chunk<Payload>> {
    const { offset, settings } = this;
    if (settings.topicId && this.topicId !== settings.topicId) {
      this.topicId = settings.topicId;
      const loss = `the lake's offset ${offset} belongs to another topic of this name, deleted since or on another cluster`;
      yield this.skipTo(firstOffset, loss);
    } else if (offset < firstOffset) {
      const loss = `offsets ${offset} to ${firstOffset - 1} were deleted, as by retention, before they were read`;
      yield this.skipTo(firstOffset, loss);
    } else if (offset > endOffset) {
      const loss = `the lake is at offset ${offset}, but the broker's log now ends at ${endOffset}`;
      yield this.skipTo(endOffset, loss);
    }
  }

  /** A chunk that ends just before `offset`. */
  moveTo(offset: number, buffer?: MessageBuffer): Chunk<Payload> {
    const records = buffer && this.recordsOf(buffer);
    const position: StoredPartitionPositionV1 = {
      offset,
      topicId: this.topicId,
      framer: this.framer.save(),
    };
    this.offset = offset;
    return { records, positions: new Map([[this.name, position]]) };
  }

  private tryToDecode(batch: RecordBatch) {
    try {
      return decodeBatch(batch, this.offset);
    } catch (error) {
      if (error instanceof UnreadableBatch) return error;
      throw error;
    }
  }

  private skipTo(offset: number, loss: string): Chunk<Payload> {
    const { partition } = this;
    const { topic, allowDataLoss } = this.settings;
    const problem = `In partition ${partition} of topic "${topic}", ${loss}`;
    if (!allowDataLoss) {
      throw new WindrowError(`${problem}; to go on from offset ${offset}, pass --allow-data-loss.`);
    }
    this.context.logger.warn(`${problem}; going on from offset ${offset}.`);
    const rejected = [
      { origin: { topic, partition, offset: this.offset }, text: "", reason: loss },
    ];
    return { ...this.moveTo(offset), rejected };
  }

  private recordsOf(buffer: MessageBuffer): Records<Payload> {
    const { partition } = this;
    const { topic, usesRecordTime } = this.settings;
    return {
      input: this.name,
      payload: this.framer.take(buffer.text, false)!.payload,
      stampMs: usesRecordTime ? buffer.timestampsMs() : Date.now(),
      originOf: (line) => ({ topic, partition, ...buffer.locate(line) }),
      release: () => buffer.release(),
    };
  }
}
