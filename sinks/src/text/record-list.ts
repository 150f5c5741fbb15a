import type { ColumnBatch } from "@windrow/core/columns";
import { timeConverter } from "../parts/column-coder.js";
import type { PartRecord } from "../parts/part.js";
import { toRecords } from "../parts/to-records.js";
import type { RowCollector } from "./row-collector.js";

/** Gathers rows as objects. */
export class RecordList implements RowCollector<PartRecord[]> {
  private readonly records: PartRecord[] = [];
  private readonly convertTimes = timeConverter();

  addRecord(record: PartRecord): void {
    this.records.push(this.convertTimes(record));
  }

  addRows(rows: ColumnBatch): void {
    for (const records of toRecords(rows)) for (const record of records) this.addRecord(record);
  }

  take(): PartRecord[] {
    return this.records.splice(0);
  }
}
