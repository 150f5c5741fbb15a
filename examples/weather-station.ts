// The lowest and highest wind direction of the last 10 seconds, every 5, from a Vaisala station.
// Its lines look like `1700000000<TAB>0R1,Dn=236D,Dm=283D,Dx=301D,Sm=4.2M`.
//   windrow run examples/weather-station.ts tcp://localhost:12020
import { aggregators, readLines } from "windrow/streaming";

const [source = "tcp://localhost:12020"] = process.argv.slice(2);

export default readLines(source)
  .flatMap((line) => {
    // Other messages have no Dm, and `#` in place of the unit marks an invalid value.
    const [, seconds, degrees] = /^(\d+)\s.*\bDm=(\d+)D/.exec(line) ?? [];
    return degrees ? [{ timeMs: Number(seconds) * 1000, degrees: Number(degrees) }] : [];
  })
  .withEventTime(({ timeMs }) => timeMs)
  .map(({ degrees }) => degrees)
  .aggregateByWindow(aggregators.extent, "10s", "5s")
  .map(({ min, max }) => `Dm from ${min}° to ${max}°`)
  .print();
