// The job in mean_variability.py, line for line.
import { Job } from "windrow/batch";

export default class MeanVariability extends Job {
  input = "records";

  *mapper(_key, row) {
    yield [[row.x, row.y], row.variability];
  }

  *reducer(place, values) {
    const all = [...values];
    yield [place, all.reduce((sum, value) => sum + value) / all.length];
  }
}
