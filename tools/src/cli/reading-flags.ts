import type { Command } from "commander";
import { collect, toNumber } from "./flags.js";

/** Adds the flags that say how input is read. Parsed, they are a `ReadingOptions`. */
export function addReadingFlags(command: Command): Command {
  return command
    .optionsGroup("Reading the input (a COL is a name, a position from 1, or a JSON path):")
    .option("--time <col>", "the time's column, or DATE,TIME; or `arrival`; or `kafka`")
    .option("--time-format <format>", 'such as "dd/MM/yyyy HH:mm", or an epoch unit: s, ms, us, ns')
    .option("--timezone <zone>", "the zone of times that name none (default: UTC)")
    .option("--x <col>", "the column of x or longitude")
    .option("--y <col>", "the column of y or latitude")
    .option("--cell <size>", "snap coordinates to multiples of this size", toNumber)
    .option("--sensor <col>", "the column that names each sensor, to use as the place")
    .option("--locations <file>", "a table of sensors and their positions")
    .option("--value <col>", "the value's column, or U,V for a vector's magnitude")
    .option("--where <col=value>", "read only the records that match; may be repeated", collect)
    .option("--missing <text...>", "values that stand for no reading, such as -999")
    .option("--parser <file>", "a TypeScript or JavaScript function from a line to readings")
    .optionsGroup("Options:");
}
