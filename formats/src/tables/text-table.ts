import { type ColumnBatch, mapColumns } from "@windrow/core/columns";
import { messageOf, WindrowError } from "@windrow/core/errors";
import type { ByteRange, InputFile } from "../files/input-file.js";
import { ParserMemory } from "../records/parser-memory.js";
import type { SplitText } from "../records/record-splitter.js";
import { recordsIn } from "../records/section-records.js";
import type { Frame } from "../text/framing.js";
import { ColumnTable } from "./column-table.js";
import { RowParser } from "./row-parser.js";
import { RowPlan } from "./row-plan.js";
import type { PartRecord, ReadOptions, TableReader } from "./table.js";
import { checkTimes } from "./table-fields.js";
import type { TableLayout } from "./table-layout.js";
import { BadRow, splitTable } from "./table-splitter.js";
import { toRecords } from "./to-records.js";

/** Takes a table's rows as they are parsed, one at a time or in runs. */
interface RowCollector {
  addRecord(record: PartRecord): void;
  /** Keeps nothing of `rows`. */
  addRows(rows: ColumnBatch): void;
}

let threadMemory: ParserMemory | undefined;

/** Reads any text that a stream reads, and the output of batch jobs, as a table. */
export class TextTable implements TableReader {
  constructor(
    private readonly file: InputFile,
    private readonly split: ByteRange | undefined,
  ) {}

  columns(options: ReadOptions): AsyncGenerator<ColumnBatch> {
    const table = new ColumnTable(options.columns);
    return this.read(options, (frame) => {
      this.parse(frame, options, table);
      return [table.take()];
    });
  }

  /** Objects are made only as they are asked for, which keeps garbage collection cheap. */
  records(options: ReadOptions): AsyncGenerator<PartRecord[]> {
    const parse = this.parse.bind(this);
    return this.read(options, function* (frame) {
      const runs: (PartRecord[] | ColumnBatch)[] = [];
      parse(frame, options, {
        addRows: ({ length, columns }) =>
          runs.push({ length, columns: mapColumns(columns, (values) => values.slice()) }),
        addRecord(record) {
          const last = runs.at(-1);
          if (Array.isArray(last)) last.push(record);
          else runs.push([record]);
        },
      });
      for (const run of runs) yield* Array.isArray(run) ? [run] : toRecords(run);
    });
  }

  private read<Batch>(
    options: ReadOptions,
    batchesOf: (frame: Frame<SplitText<TableLayout>>) => Iterable<Batch>,
  ) {
    return splitTable(this.file, options, batchesOf, this.split);
  }

  private parse(
    { payload, firstLine }: Frame<SplitText<TableLayout>>,
    options: ReadOptions,
    rows: RowCollector,
  ): void {
    threadMemory ??= new ParserMemory();
    const memory = threadMemory;
    memory.loadInput(payload);
    for (const section of payload.sections) {
      const layout = section.layout as TableLayout;
      let line = firstLine + section.line;
      try {
        checkLayout(layout, options, this.file.location);
        const parser = new RowParser(layout);
        const plan = new RowPlan(memory, parser, options.columns, !(rows instanceof ColumnTable));
        for (const { raw, line: offset } of recordsIn(payload, section, plan.fastPath)) {
          if (memory.rowCount > 0) rows.addRows(plan.takeRows());
          line = firstLine + offset;
          const record = parser.parse(raw);
          if (!record) continue;
          rows.addRecord(record);
          plan.learn(raw, record);
        }
        if (memory.rowCount > 0) rows.addRows(plan.takeRows());
      } catch (error) {
        throw error instanceof WindrowError ? error : new BadRow(line, messageOf(error));
      }
    }
  }
}

function checkLayout(layout: TableLayout, options: ReadOptions, location: string): void {
  if (layout.columns.time.length > 0) return;
  if ("hasHeader" in layout && (!layout.hasHeader || layout.width < 2)) {
    throw new Error(
      "this is not Parquet, JSON, a batch job's output, readings, or CSV with a header",
    );
  }
  checkTimes(layout, options, location);
}
