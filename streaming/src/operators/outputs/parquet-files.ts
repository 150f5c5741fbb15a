import {
  type EncodedGroup,
  type Field,
  partFormat,
  type Schema,
  uncompressedChunk,
} from "@windrow/formats/encoding";
import type { Contents } from "@windrow/sinks/stores";
import type { StoredParquetDraft } from "../run/stored-state.js";
import type { FileDraft, FileFormat } from "./part-files.js";
import {
  type Cells,
  emptyCells,
  fieldOf,
  fill,
  inferSchema,
  type Row,
  refuseOtherFields,
  toColumn,
} from "./row-columns.js";

/** The fields to write, with their types. A timestamp is a `Date` or epoch milliseconds. */
export type ParquetColumns<Item> = { readonly [Name in keyof Item]?: Field["type"] };

const GROUP_ROWS = 64 * 1024;

/** Without `columns`, each file has those of its first row. Null, undefined and NaN are nulls. */
export function parquetFiles<Item>(columns?: ParquetColumns<Item>): FileFormat<Item> {
  const schema = columns && Object.entries(columns).map(([name, type]) => fieldOf(name, type));
  return {
    extension: "parquet",
    draft(saved) {
      const stored = (saved ?? { schema, groups: [], cells: [], length: 0 }) as StoredParquetDraft;
      return new ParquetDraft(
        { ...stored, groups: stored.groups.map(loadGroup) },
        schema === undefined,
      );
    },
  };
}

function loadGroup({ metadata, ...group }: StoredParquetDraft["groups"][number]): EncodedGroup {
  return {
    ...group,
    metadata: metadata?.map((chunk) => ({ ...uncompressedChunk(chunk), ...chunk })),
  };
}

interface Drafted {
  schema: Schema | undefined;
  readonly groups: EncodedGroup[];
  /** The `length` rows that are not yet in a group, by column. */
  cells: Cells[];
  length: number;
}

class ParquetDraft<Item> implements FileDraft<Item> {
  constructor(
    private readonly drafted: Drafted,
    private readonly isInferred: boolean,
  ) {}

  add(items: readonly Item[]): void {
    const { drafted } = this;
    const rows = items as readonly Row[];
    drafted.schema ??= inferSchema(rows[0]);
    if (this.isInferred) refuseOtherFields(rows, drafted.schema);
    drafted.cells = drafted.schema.map((field, at) =>
      fill(drafted.cells[at] ?? emptyCells(field), drafted.length, rows, field),
    );
    drafted.length += rows.length;
    if (drafted.length >= GROUP_ROWS) this.encodeGroup();
  }

  sizeBytes(): number {
    const { groups, cells, length } = this.drafted;
    const looseBytes = length * cells.length * Float64Array.BYTES_PER_ELEMENT;
    return groups.reduce((total, { bytes }) => total + bytes.length, looseBytes);
  }

  save(): StoredParquetDraft {
    const { schema, groups, cells, length } = this.drafted;
    return { schema, groups, cells, length };
  }

  contents(): Contents {
    if (this.drafted.length > 0) this.encodeGroup();
    return partFormat("parquet").assemble(this.drafted.schema!, this.drafted.groups);
  }

  private encodeGroup(): void {
    const { schema = [], groups, cells, length } = this.drafted;
    const columns = Object.fromEntries(
      schema.map(({ name }, at) => [name, toColumn(cells[at]!, length)]),
    );
    groups.push(partFormat("parquet").encode(schema, { length, columns }));
    this.drafted.length = 0;
  }
}
