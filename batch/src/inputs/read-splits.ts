import { setImmediate } from "node:timers/promises";
import { messageOf, WindrowError } from "@windrow/core/errors";
import { formatCount } from "@windrow/core/wording";
import { type Part, readColumns, readRecordBatches } from "@windrow/sinks/parts";
import { parseJson } from "../encoding/json-text.js";
import { type Pair, parseEncodedLine, parsePairLine } from "../encoding/lines.js";
import type { Step } from "../job.js";
import { drain, type Emit, excerpt, type JobCaller } from "../tasks/job-caller.js";
import type { TaskInput } from "../tasks/task.js";
import type { JobInput } from "./splits.js";

/** How the formats whose lines must parse are read, and what to call such a line. */
const LINE_PARSERS = {
  json: { parse: (line: string): Pair => [null, parseJson(line)], expected: "JSON" },
  pairs: { parse: parsePairLine, expected: "a JSON key, a tab and a JSON value" },
  encoded: { parse: parseEncodedLine, expected: "an encoded pair" },
};

/** Feeds a first stage its share of the input. `onRead` is called regularly, with 0 if need be. */
export function reading(input: JobInput, onRead: (sizeBytes: number) => void): TaskInput {
  return async (caller, { maps }, emit) => {
    const step = maps[0]!;
    const reader = new SplitReader(input, caller, emit, () => onRead(0));
    for (const split of input.splits) {
      const { location, name = location } = split;
      caller.job.inputFile = name;
      try {
        await (step.columnMapper ? reader.mapColumns(split, step) : reader.mapRows(split));
      } catch (error) {
        if (error instanceof Error) error.message = error.message.split(location).join(name);
        throw error;
      }
      onRead(split.sizeBytes);
    }
  };
}

/** Local files are read without waiting, so signals and timers get a turn only this often. */
const TURN_MS = 100;
const ROWS_PER_CLOCK_CHECK = 512;

class SplitReader {
  private turnEndsMs = 0;

  constructor(
    private readonly input: JobInput,
    private readonly caller: JobCaller,
    private readonly emit: Emit,
    private readonly onTurn: () => void,
  ) {}

  async mapColumns(split: Part, step: Step): Promise<void> {
    const { caller, input } = this;
    for await (const batch of readColumns(split, { ...input, columns: caller.job.columns })) {
      try {
        drain(step.columnMapper!.call(caller.job, batch), this.emit);
      } catch (error) {
        throw caller.blame(error, "columnMapper", `rows of ${split.location}`);
      }
      await this.takeTurns();
    }
  }

  async mapRows(split: Part): Promise<void> {
    let rowsBefore = 0;
    for await (const batch of await this.rowsOf(split)) {
      for (let start = 0; start < batch.length; start += ROWS_PER_CLOCK_CHECK) {
        const rows = batch.slice(start, start + ROWS_PER_CLOCK_CHECK);
        const failure = this.mapEach(rows);
        if (failure) {
          const place = await this.placeOf(split, rowsBefore + failure.index);
          throw this.explain(
            failure.error,
            `${place}, ${excerpt(JSON.stringify(rows[failure.index]))}`,
          );
        }
        rowsBefore += rows.length;
        await this.takeTurns();
      }
    }
  }

  private mapEach(rows: readonly unknown[]): { index: number; error: unknown } | undefined {
    const { emit } = this;
    const { format } = this.input;
    const parser = format === "text" || format === "records" ? undefined : LINE_PARSERS[format];
    let index = 0;
    try {
      for (; index < rows.length; index++) {
        if (parser) emitParsed(rows[index] as string, parser, emit);
        else emit(null, rows[index]);
      }
      return undefined;
    } catch (error) {
      return { index, error };
    }
  }

  private explain(error: unknown, row: string): Error {
    if (!(error instanceof UnparsedLine)) return this.caller.blame(error, "mapper", row);
    return new WindrowError(`The ${row}, ${error.message}; mend or remove it.`);
  }

  private async rowsOf(split: Part): Promise<AsyncIterable<readonly unknown[]>> {
    const { format, range } = this.input;
    const { columns } = this.caller.job;
    if (format === "records") return readRecordBatches(split, { range, columns });
    const { readLines } = await import("./read-lines.js");
    return readLines(split);
  }

  /** Only a failure needs a row's number in its file, so the rows before the split are read now. */
  private async placeOf(split: Part, index: number): Promise<string> {
    let number = index + 1;
    if (split.share?.startByte) {
      const share = { startByte: 0, endByte: split.share.startByte };
      for await (const rows of await this.rowsOf({ ...split, share })) number += rows.length;
    }
    const noun = this.input.format === "records" ? "record" : "line";
    return `${noun} ${formatCount(number)} of ${split.location}`;
  }

  private async takeTurns(): Promise<void> {
    if (performance.now() < this.turnEndsMs) return;
    await setImmediate();
    this.onTurn();
    this.turnEndsMs = performance.now() + TURN_MS;
  }
}

class UnparsedLine extends Error {}

function emitParsed(line: string, { parse, expected }: typeof LINE_PARSERS.json, emit: Emit) {
  if (line.trim() === "") return;
  let pair: Pair;
  try {
    pair = parse(line);
  } catch (error) {
    throw new UnparsedLine(`is not ${expected} (${messageOf(error)})`);
  }
  emit(pair[0], pair[1]);
}
