import { formatTenths, LineWriter } from "./line-writer.js";
import { random } from "./noise.js";
import { type Grid, WindField } from "./wind-field.js";

export interface SimulatorSettings {
  readonly grid: Grid;
  readonly seed: number;
  readonly startMs: number;
  readonly everyMs: number;
  /** May be infinite. The last sweep also brings every late reading that is still on its way. */
  readonly sweeps: number;
  /** The share of readings, from 0 to 1, that have an empty value. */
  readonly missing: number;
  /** The share whose value is garbled. */
  readonly bad: number;
  /** The share that come with a sweep `lateByMs` or more after their own. */
  readonly late: number;
  readonly lateByMs: number;
}

export interface Sweep {
  readonly timeMs: number;
  /** Whole `time,x,y,value` lines. They must all be taken before the next sweep is. */
  readonly blocks: Iterable<Buffer>;
}

/** A grid of wind sensors that all report at once. Equal settings give equal bytes. */
export class Simulator {
  /** The lines made so far. `readings` are the sound ones, which include the `late`. */
  readonly counts = { readings: 0, missing: 0, bad: 0, late: 0 };
  private readonly wind: WindField;
  private readonly writer: LineWriter;
  private readonly tenths: Uint16Array;
  /** Late lines, by the sweep that brings them. */
  private readonly delayed = new Map<number, string[]>();

  constructor(private readonly settings: SimulatorSettings) {
    const { grid, seed } = settings;
    this.wind = new WindField(grid, seed);
    this.writer = new LineWriter(Math.max(grid.width, grid.height));
    this.tenths = new Uint16Array(grid.width * grid.height);
  }

  *sweeps(): Generator<Sweep> {
    const { startMs, everyMs, sweeps } = this.settings;
    for (let sweep = 0; sweep < sweeps; sweep++) {
      const timeMs = startMs + sweep * everyMs;
      yield { timeMs, blocks: this.blocks(sweep, String(timeMs / 1000)) };
    }
  }

  private *blocks(sweep: number, time: string): Generator<Buffer> {
    const { writer, tenths } = this;
    this.wind.measure(sweep, tenths);
    writer.setTime(time);
    for (let cell = 0; cell < tenths.length; ) {
      cell = this.fillBlock(sweep, time, cell);
      if (writer.isFull) yield writer.flush();
    }
    for (const line of this.delayed.get(sweep) ?? []) {
      writer.addLine(line);
      this.counts.readings++;
      this.counts.late++;
      if (writer.isFull) yield writer.flush();
    }
    this.delayed.delete(sweep);
    yield writer.flush();
  }

  /** Reports cells from `firstCell` until the block is full, and returns the next one. */
  private fillBlock(sweep: number, time: string, firstCell: number): number {
    const { writer, tenths, counts } = this;
    const { grid, seed, missing, bad, late } = this.settings;
    const faulty = missing + bad + late;
    let cell = firstCell;
    for (; cell < tenths.length && !writer.isFull; cell++) {
      const x = Math.floor(cell / grid.height);
      const y = cell - x * grid.height;
      const draw = faulty === 0 ? 1 : random(~seed, sweep, cell);
      if (draw < faulty) {
        this.addFaultyLine(sweep, draw, `${time},${x},${y},`, formatTenths(tenths[cell]!));
      } else {
        writer.addReading(x, y, tenths[cell]!);
        counts.readings++;
      }
    }
    return cell;
  }

  private addFaultyLine(sweep: number, draw: number, timeAndPlace: string, value: string): void {
    const { missing, bad, lateByMs, everyMs, sweeps } = this.settings;
    const dueSweep = Math.min(sweep + Math.ceil(lateByMs / everyMs), sweeps - 1);
    if (draw < missing) {
      this.writer.addLine(timeAndPlace);
      this.counts.missing++;
    } else if (draw < missing + bad) {
      this.writer.addLine(timeAndPlace + value.replace(".", "~"));
      this.counts.bad++;
    } else if (dueSweep === sweep) {
      this.writer.addLine(timeAndPlace + value);
      this.counts.readings++;
    } else {
      if (!this.delayed.has(dueSweep)) this.delayed.set(dueSweep, []);
      this.delayed.get(dueSweep)!.push(timeAndPlace + value);
    }
  }
}
