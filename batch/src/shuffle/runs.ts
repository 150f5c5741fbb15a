// A run is pairs on disk in order of key, cut into blocks that can each be read alone.
// A block is keys and their spans of values in turn, each after its length.
import { ByteSpan, ByteWriter, takeVarint } from "@windrow/core/columns";
import type { PairCursor, PairWriter } from "./pairs.js";
import { readScratchFile, type ScratchFile } from "./scratch-file.js";

/** A run's blocks grow, since partitions are chosen by blocks and a short run needs several too. */
const BLOCK_BYTES = { first: 4096, more: 1024, most: 128 * 1024 };

export interface Block {
  readonly firstKey: string;
  readonly startByte: number;
  readonly sizeBytes: number;
}

export interface Run {
  readonly path: string;
  readonly blocks: readonly Block[];
}

/** Appends runs to a file. */
export class RunWriter implements PairWriter {
  readonly runs: Run[] = [];
  private readonly blocks: Block[] = [];
  private readonly block = new ByteWriter();
  private firstKey = "";
  private fullBytes = BLOCK_BYTES.first;

  constructor(private readonly file: ScratchFile) {}

  write(key: ByteSpan, values: ByteSpan): void {
    const { block } = this;
    if (block.length === 0) this.firstKey = key.toString();
    this.writeSpan(key);
    this.writeSpan(values);
    if (block.length >= this.fullBytes) this.endBlock();
  }

  endRun(): void {
    if (this.block.length > 0) this.endBlock();
    this.runs.push({ path: this.file.path, blocks: this.blocks.splice(0) });
    this.fullBytes = BLOCK_BYTES.first;
  }

  private writeSpan(span: ByteSpan): void {
    this.block.varint(span.end - span.start);
    this.block.append(span);
  }

  private endBlock(): void {
    const { block, file, firstKey } = this;
    this.blocks.push({ firstKey, startByte: file.sizeBytes, sizeBytes: block.length });
    file.append(block.written());
    block.length = 0;
    this.fullBytes = Math.min(BLOCK_BYTES.most, this.fullBytes + BLOCK_BYTES.more);
  }
}

/** Holds one block of a run in memory at a time. */
export class RunCursor implements PairCursor {
  readonly key = new ByteSpan();
  readonly values = new ByteSpan();
  private readonly block = new ByteWriter();
  private readonly unread = new ByteSpan();
  private blocksRead = 0;

  constructor(
    private readonly run: Run,
    private readonly onBlock: (sizeBytes: number) => void,
  ) {}

  advance(): boolean {
    const { unread } = this;
    if (unread.start === unread.end && !this.readBlock()) return false;
    this.take(this.key);
    this.take(this.values);
    return true;
  }

  private take(into: ByteSpan): void {
    const { unread } = this;
    const count = takeVarint(unread);
    into.set(unread, unread.start, unread.start + count);
    unread.start += count;
  }

  private readBlock(): boolean {
    const { block, run } = this;
    const next = run.blocks[this.blocksRead++];
    if (!next) return false;
    block.length = 0;
    block.extend(next.sizeBytes);
    readScratchFile(run.path, next.startByte, block.written());
    this.unread.set(block, 0, block.length);
    this.onBlock(next.sizeBytes);
    return true;
  }
}

export function sizeOfRuns(runs: readonly Run[]): number {
  return runs.flatMap((run) => run.blocks).reduce((total, block) => total + block.sizeBytes, 0);
}
