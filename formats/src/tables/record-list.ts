import type { ColumnBatch } from "@windrow/core/columns";
import { TimeConverter } from "./column-coder.js";
import type { RowCollector } from "./row-collector.js";
import type { PartRecord } from "./table.js";
import { RECORDS_PER_BATCH, toRecords } from "./to-records.js";

/** Gathers rows as objects. */
export class RecordList implements RowCollector<PartRecord[]> {
  private records: PartRecord[] = [];
  private readonly times = new TimeConverter();

  get isFull(): boolean {
    return this.records.length >= RECORDS_PER_BATCH;
  }

  addRecord(record: PartRecord): void {
    this.records.push(this.times.inRecord(record));
  }

  addRows(rows: ColumnBatch): void {
    const converted = this.times.inBatch(rows);
    for (const records of toRecords(converted ?? rows)) {
      if (converted) this.records = this.records.concat(records);
      else for (const record of records) this.addRecord(record);
    }
  }

  take(): PartRecord[] {
    const { records } = this;
    this.records = [];
    return records;
  }
}
