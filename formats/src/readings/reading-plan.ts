import { Action, Answer, type FastPath, type FieldPlan } from "../records/kernel-plan.js";
import type { ColumnRef } from "../records/layout.js";
import { COLUMNS } from "../records/parser-memory.js";
import { cellOf } from "../syntax/delimited.js";
import type { ReadingParser } from "./reading-parser.js";
import { meetsCondition } from "./reading-settings.js";

/** What the kernel does with each column that readings need. Undefined if one has two uses. */
export function planReadings(
  parser: ReadingParser,
  fastPath: FastPath,
): Map<ColumnRef, FieldPlan> | undefined {
  const { time, position, sensor, value, where, station } = parser.layout.columns;

  const number = ({ decimalMark }: ColumnRef, column: number, mayBeMissing: boolean): FieldPlan => {
    const question = fastPath.ask((word) =>
      mayBeMissing && parser.isMissing(cellOf(word)) ? Answer.missing : Answer.unusual,
    );
    return { action: Action.number, column, question, decimalMark };
  };

  const word = ({ index }: ColumnRef): FieldPlan => {
    const conditions = parser.context.settings.where.filter(
      (_, nth) => where[nth]!.index === index,
    );
    const isSensor = index === sensor?.index;
    const question = fastPath.ask((raw) => {
      const text = cellOf(raw);
      if (!conditions.every((condition) => meetsCondition(condition, text))) return Answer.unwanted;
      if (index === station?.index && !parser.isSoleStation(text)) return Answer.unusual;
      return isSensor ? (parser.sensorNumber(text) ?? Answer.unusual) : 0;
    });
    return { action: Action.word, column: isSensor ? COLUMNS.sensor : COLUMNS.unused, question };
  };

  const words = new Map([sensor ?? [], station ?? [], ...where].flat().map((it) => [it.index, it]));
  const action = time.length > 1 ? Action.timePart : Action.time;
  const uses = [
    ...time.map((it, question) => [it, { action, column: COLUMNS.time, question }] as const),
    ...position.map((it, nth) => [it, number(it, COLUMNS.x + nth, sensor !== undefined)] as const),
    ...value.map((it, nth) => [it, number(it, COLUMNS.value + nth, true)] as const),
    ...Array.from(words.values(), (it) => [it, word(it)] as const),
  ];
  const isEachUsedOnce = new Set(uses.map(([{ index }]) => index)).size === uses.length;
  return isEachUsedOnce ? new Map<ColumnRef, FieldPlan>(uses) : undefined;
}
