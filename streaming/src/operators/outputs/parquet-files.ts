import { partFormat } from "@windrow/sinks/parts/formats";
import type { EncodedGroup, Field, Schema } from "@windrow/sinks/parts/part-format";
import type { Contents } from "@windrow/sinks/stores/store";
import type { FileDraft, FileFormat } from "./part-files.js";
import {
  fieldOf,
  inferSchema,
  joined,
  type Piece,
  pieceOf,
  type Row,
  refuseOtherFields,
} from "./row-columns.js";

/** The fields to write, with their types. A timestamp is a `Date` or epoch milliseconds. */
export type ParquetColumns<Item> = { readonly [Name in keyof Item]?: Field["type"] };

const GROUP_ROWS = 128 * 1024;

/** Without `columns`, each file has those of its first row. Null, undefined and NaN are nulls. */
export function parquetFiles<Item>(columns?: ParquetColumns<Item>): FileFormat<Item> {
  const schema = columns && Object.entries(columns).map(([name, type]) => fieldOf(name, type));
  return {
    extension: "parquet",
    draft: (saved) =>
      new ParquetDraft(
        (saved as Drafted) ?? { schema, isInferred: !schema, groups: [], slices: [] },
      ),
  };
}

interface Drafted {
  schema: Schema | undefined;
  readonly isInferred: boolean;
  readonly groups: EncodedGroup[];
  /** What is not yet in a group: for each slice, one piece of each column. */
  slices: Piece[][];
}

class ParquetDraft<Item> implements FileDraft<Item> {
  private rowCount: number;

  constructor(private readonly drafted: Drafted) {
    this.rowCount = drafted.slices.reduce((total, pieces) => total + pieces[0]!.length, 0);
  }

  add(items: readonly Item[]): void {
    const { drafted } = this;
    const rows = items as readonly Row[];
    drafted.schema ??= inferSchema(rows[0]);
    if (drafted.isInferred) refuseOtherFields(rows, drafted.schema);
    drafted.slices.push(drafted.schema.map((field) => pieceOf(rows, field)));
    this.rowCount += rows.length;
    if (this.rowCount >= GROUP_ROWS) this.encodeGroup();
  }

  sizeBytes(): number {
    const { groups, schema = [] } = this.drafted;
    const looseBytes = this.rowCount * schema.length * Float64Array.BYTES_PER_ELEMENT;
    return groups.reduce((total, { bytes }) => total + bytes.length, looseBytes);
  }

  save(): unknown {
    return this.drafted;
  }

  contents(): Contents {
    if (this.rowCount > 0) this.encodeGroup();
    return partFormat("parquet").assemble(this.drafted.schema!, this.drafted.groups);
  }

  private encodeGroup(): void {
    const { schema = [], slices, groups } = this.drafted;
    const length = this.rowCount;
    const columns = schema.map(({ name }, at) => [
      name,
      joined(
        slices.map((pieces) => pieces[at]!),
        length,
      ),
    ]);
    groups.push(
      partFormat("parquet").encode(schema, { length, columns: Object.fromEntries(columns) }),
    );
    this.drafted.slices = [];
    this.rowCount = 0;
  }
}
