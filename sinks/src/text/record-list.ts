import type { ColumnBatch } from "@windrow/core/columns";
import { TimeConverter } from "../parts/column-coder.js";
import type { PartRecord } from "../parts/part.js";
import { toRecords } from "../parts/to-records.js";
import type { RowCollector } from "./row-collector.js";

/** Gathers rows as objects. */
export class RecordList implements RowCollector<PartRecord[]> {
  private readonly records: PartRecord[] = [];
  private readonly times = new TimeConverter();

  addRecord(record: PartRecord): void {
    this.records.push(this.times.inRecord(record));
  }

  addRows(rows: ColumnBatch): void {
    const converted = this.times.inBatch(rows);
    for (const records of toRecords(converted ?? rows)) {
      if (converted) this.records.push(...records);
      else for (const record of records) this.addRecord(record);
    }
  }

  take(): PartRecord[] {
    return this.records.splice(0);
  }
}
