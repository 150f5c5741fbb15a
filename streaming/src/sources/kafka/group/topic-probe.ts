import { silentLogger } from "@windrow/core/logger";
import { parseWindowing } from "@windrow/core/time";
import type { ReadingsPayload } from "@windrow/formats/readings";
import { InputWarnings, MAX_OPENING_REJECTS } from "../../../grid/ingest/input-warnings.js";
import { parseChunks } from "../../../grid/ingest/parse-chunks.js";
import type { StreamPlan } from "../../../grid/stream-plan.js";
import type { Source, SourceOpener } from "../../source.js";
import { NO_MIRROR } from "../offset-mirror.js";
import type { KafkaSettings } from "../parse-options.js";
import { openTopicSource } from "../topic-source.js";

const WAIT_MS = 500;

/**
 * Reads the whole topic up to its first reading, and commits nothing, so that wrong flags fail a
 * new lake's group as they fail a single stream. No shard could judge that by itself: its
 * partition may hold only bad messages while the others are valid.
 */
export class TopicProbe {
  /** The topic or the lake has a reading. */
  hasPassed = false;
  private readonly warnings: InputWarnings;
  private source: Source<ReadingsPayload> | undefined;
  private rejectedCount = 0;
  private nextLook: Promise<void> | undefined;

  constructor(
    private readonly plan: StreamPlan,
    private readonly kafka: KafkaSettings,
  ) {
    this.warnings = new InputWarnings(silentLogger, plan.lake.location);
  }

  /** Reads what has come since the last look. Throws once there are too many bad lines. */
  async look(): Promise<void> {
    const { lake, once, signal } = this.plan;
    this.hasPassed = (await lake.stat("readings")) !== undefined || (await this.findReading());
    if (this.hasPassed) return this.close();
    const hasTooManyRejects = this.rejectedCount >= (once ? 1 : MAX_OPENING_REJECTS);
    if (hasTooManyRejects && !signal.aborted) throw this.warnings.nothingParses();
  }

  /** Has a shard's source wait for the probe. It is opened first, which fixes where it starts. */
  before(open: SourceOpener): SourceOpener {
    return async (context) => {
      const source = await open(context);
      try {
        while (!this.hasPassed && !context.signal.aborted) {
          this.nextLook ??= this.waitAndLook();
          await this.nextLook;
        }
        return source;
      } catch (error) {
        await source.close();
        throw error;
      }
    };
  }

  async close(): Promise<void> {
    await this.source?.close();
  }

  /** All the waiting shards share one look, and a failed one is the last. */
  private async waitAndLook(): Promise<void> {
    await this.source?.wait(WAIT_MS);
    await this.look();
    this.nextLook = undefined;
  }

  private async findReading(): Promise<boolean> {
    const { workerContext, settings, format, once, signal } = this.plan;
    const positions = new Map();
    const context = { format, positions, once, outputs: [], signal, logger: silentLogger };
    this.source ??= await openTopicSource(this.kafka, context, NO_MIRROR);
    const { paneMs } = parseWindowing(settings.windowMs, settings.slideMs);
    const lake = () => ({ places: settings.places, paneMs, densePlaces: 0, isDense: true });
    for await (const chunk of parseChunks(workerContext, this.source.scan(), lake)) {
      if (chunk.content?.readingCount) return true;
      this.warnings.add(chunk, 0);
      this.rejectedCount += chunk.rejections.length;
    }
    return false;
  }
}
