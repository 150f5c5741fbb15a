import { ease, landscape, random } from "./noise.js";

export interface Grid {
  readonly width: number;
  readonly height: number;
}

/** The steps in which a gust's rise and fall is tabled. A power of two. */
const GUST_STEPS = 1024;
/** How far gusts move on in a sweep, in gusts. Six sweeps see nearly the whole of one. */
const GUSTS_PER_SWEEP = 0.173;
const STRONGEST_GUST = 19;

/** A gust front comes on quickly and dies away slowly. */
const GUST_SHAPE = Float32Array.from({ length: GUST_STEPS }, (_, step) => {
  const age = step / GUST_STEPS;
  return Math.min(ease(age / 0.3), ease((1 - age) / 0.7));
});

/**
 * Wind over a grid, in metres a second. Gust fronts roll across it, strongest along winding corridors
 * and absent from calm zones. The land is drawn to the grid's size, so one seed gives the same
 * picture at any resolution. Cells are numbered `x * height + y`.
 */
export class WindField {
  private readonly breeze: Float32Array;
  private readonly gustStrength: Float32Array;
  private readonly gustDelay: Float32Array;

  constructor(
    { width, height }: Grid,
    private readonly seed: number,
  ) {
    this.breeze = new Float32Array(width * height);
    this.gustStrength = new Float32Array(width * height);
    this.gustDelay = new Float32Array(width * height);
    const side = Math.max(width, height);
    const heading = 0.25 + 0.7 * random(seed, 0, 0);
    const [east, north] = [Math.cos(heading) / side, Math.sin(heading) / side];
    for (let x = 0; x < width; x++) {
      for (let y = 0; y < height; y++) {
        this.shapeTerrain(x * height + y, x * east + y * north, y * east - x * north);
      }
    }
  }

  /** Fills `tenths` with each cell's speed in tenths of a metre a second. All are below 1000. */
  measure(sweep: number, tenths: Uint16Array): void {
    const { breeze, gustStrength, gustDelay, seed } = this;
    const gusts = (sweep * GUSTS_PER_SWEEP) % 1;
    for (let cell = 0; cell < tenths.length; cell++) {
      const gust = GUST_SHAPE[((gusts + gustDelay[cell]!) * GUST_STEPS) & (GUST_STEPS - 1)]!;
      const eddy = random(seed, sweep, cell);
      tenths[cell] = 10 * (breeze[cell]! + 0.4 * eddy + gustStrength[cell]! * (gust + 0.1 * eddy));
    }
  }

  /** Shapes the land at a cell, given in grid sides along and across the prevailing wind. */
  private shapeTerrain(cell: number, along: number, across: number): void {
    const { seed } = this;
    const meander = landscape(seed + 1, 2.6 * along, 2.6 * across);
    const swirl = landscape(seed + 2, 6 * along + 2 * meander, 6 * across);
    const stream = across + 0.3 * meander + 0.05 * swirl;
    const corridor = 0.5 + 0.5 * Math.sin(19 * stream);
    const streak = landscape(seed + 3, 5 * along, 55 * stream);
    const shelter = landscape(seed + 4, 3.2 * along + 0.5 * swirl, 4.5 * stream);
    const exposure = 0.06 + 0.94 * ease(1.25 * shelter + 0.1);
    this.breeze[cell] = 0.5 + 7 * exposure;
    this.gustStrength[cell] =
      STRONGEST_GUST * exposure * (0.22 + 0.78 * corridor * corridor) * (0.72 + 0.28 * streak);
    // Kept positive, and falling downwind, where a front arrives later.
    this.gustDelay[cell] = 8 - 1.5 * along + 0.8 * meander + 0.3 * swirl;
  }
}
