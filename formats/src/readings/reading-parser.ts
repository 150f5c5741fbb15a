import { contains, VALID_TIMES } from "@windrow/core/time";
import { severalStations } from "../inference/infer-schema.js";
import { printable } from "../inference/sample.js";
import {
  type Cell,
  type ColumnRef,
  columnsInUse,
  type Fields,
  type Layout,
  type TimeStyle,
} from "../records/layout.js";
import type { ParserMemory } from "../records/parser-memory.js";
import { isDecimal } from "../values/epoch-times.js";
import { isMissingWord, parseNumber } from "../values/numbers.js";
import { type TimeReader, timeReader } from "../values/times.js";
import type { ParserContext } from "./parser-context.js";
import { meetsCondition, timeStyleUnder } from "./reading-settings.js";

/** Why a record is rejected. */
export type Fault = string;

/** Some Chinese characters in GBK are valid UTF-8 too: 站1 is then վ1, with a lone rare letter. */
const GARBLED = /(?:^|[ -~])[\u0300-\u036f\u0530-\u058f\u0700-\u07ff](?:$|[ -~])/;
const GARBLED_WARNING =
  "Some sensors' names look garbled, as when GBK is read as UTF-8; if so, save the file as UTF-8.";

/** The general parser: it makes a row of any record's fields, or says what is wrong with them. */
export class ReadingParser {
  readonly timeStyle: TimeStyle;
  readonly readTime: TimeReader;
  /** How many fields a record needs, to have every column that is read. */
  readonly fieldsInUse: number;
  private lastTimeText: Cell;
  private lastTimeMs = Number.NaN;

  constructor(
    readonly layout: Layout,
    readonly context: ParserContext,
    private readonly memory: ParserMemory,
    private readonly stampMs: number | Float64Array,
  ) {
    this.timeStyle = timeStyleUnder(context.settings, layout.time);
    this.readTime = timeReader(this.timeStyle, context.zone);
    this.fieldsInUse = 1 + Math.max(...columnsInUse(layout.columns).map(({ index }) => index));
  }

  /** Adds a row, unless `--where` turns the record down. A stamped row's time is its line. */
  read(fields: Fields, line: number): Fault | undefined {
    const { where, position, sensor, value: valueColumns } = this.layout.columns;
    if (
      !where.every((column, nth) =>
        meetsCondition(this.context.settings.where[nth]!, fields(column)),
      )
    ) {
      return undefined;
    }
    const time = this.time(fields, line);
    if (typeof time === "string") return time;
    const value = this.number(fields, valueColumns[0]);
    if (typeof value === "string") return value;
    const secondValue = this.number(fields, valueColumns[1]);
    if (typeof secondValue === "string") return secondValue;
    if (secondValue !== 0 && Math.hypot(value, secondValue) === Infinity)
      return "the vector's magnitude is too large";

    const isPlaceNeeded = !Number.isNaN(value + secondValue);
    const x = this.coordinate(fields, position[0], isPlaceNeeded);
    if (typeof x === "string") return x;
    const y = this.coordinate(fields, position[1], isPlaceNeeded);
    if (typeof y === "string") return y;
    const sensorNumber = sensor ? this.sensorNumber(fields(sensor)) : 0;
    if (sensorNumber === undefined) return `${sensor!.name} is empty`;
    this.checkStation(fields);

    const { memory } = this;
    memory.reserveRows(1);
    const row = memory.rowCount++;
    memory.rows.time[row] = time;
    memory.rows.x[row] = x;
    memory.rows.y[row] = y;
    memory.rows.value[row] = value;
    memory.rows.secondValue[row] = secondValue;
    memory.rows.sensor[row] = sensorNumber;
    return undefined;
  }

  isMissing(text: string): boolean {
    return isMissingWord(text) || this.context.settings.missingWords.includes(text.toLowerCase());
  }

  sensorNumber(cell: Cell): number | undefined {
    const name = String(cell ?? "").normalize();
    if (GARBLED.test(name)) this.context.warnings.add(GARBLED_WARNING);
    return name === "" || name === "null" ? undefined : this.context.sensors.numberOf(name);
  }

  isSoleStation(cell: Cell): boolean {
    const name = String(cell ?? "").normalize();
    return name === this.layout.columns.station?.only || isMissingWord(name);
  }

  private time(fields: Fields, line: number): number | Fault {
    const columns = this.layout.columns.time;
    if (columns.length === 0) {
      const stampMs = typeof this.stampMs === "number" ? this.stampMs : this.stampMs[line]!;
      return contains(VALID_TIMES, stampMs) ? line : `the stamp is ${stampMs}, which is not a time`;
    }
    let text = "";
    for (const column of columns) {
      const cell = fields(column) ?? "";
      if (cell === "") return `${column.name} is ${fields(column) === "" ? "empty" : "absent"}`;
      text += text === "" ? cell : ` ${cell}`;
    }
    if (text !== this.lastTimeText)
      [this.lastTimeText, this.lastTimeMs] = [text, this.readTime(text)];
    if (!Number.isNaN(this.lastTimeMs)) return this.lastTimeMs;
    const name = columns.map((column) => column.name).join(" and ");
    return `${name} is "${printable(text)}", which ${this.timeProblem(text)}`;
  }

  private timeProblem(text: string): string {
    const { format, isCompact } = this.timeStyle;
    if (format !== undefined) return `is not a real time in the format "${format}"`;
    if (isDecimal(text) && !isCompact) return "is outside the years 1 to 9999";
    return "is not a time in any usual form (--time-format describes others)";
  }

  /** NaN if it is missing, and 0 if there is no such column. */
  private number(fields: Fields, column: ColumnRef | undefined): number | Fault {
    if (!column) return 0;
    const cell = fields(column) ?? "";
    const number = typeof cell === "number" ? cell : parseNumber(cell, column.decimalMark);
    if (Number.isFinite(number)) return number;
    const text = String(cell);
    if (this.isMissing(text)) return Number.NaN;
    const isAmbiguous = Number.isFinite(parseNumber(text));
    const problem = isAmbiguous
      ? "may be thousands, as the others have decimal commas"
      : "is not a finite number";
    return `${column.name} is "${printable(text)}", which ${problem}`;
  }

  /** A sensor needs no position, and neither does a missing reading. */
  private coordinate(
    fields: Fields,
    column: ColumnRef | undefined,
    isNeeded: boolean,
  ): number | Fault {
    const { sensor } = this.layout.columns;
    if (!column) return sensor ? Number.NaN : 0;
    const coordinate = this.number(fields, column);
    if (!Number.isNaN(coordinate) || sensor || !isNeeded) return coordinate;
    const cell = fields(column);
    return `${column.name} is ${cell === undefined ? "absent" : `"${printable(String(cell))}"`}, so the reading has no place`;
  }

  private checkStation(fields: Fields): void {
    const { station } = this.layout.columns;
    if (!station || this.isSoleStation(fields(station))) return;
    throw severalStations(`The column ${station.name}`, station.name, [
      station.only,
      String(fields(station)),
    ]);
  }
}
