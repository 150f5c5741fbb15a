// Lines of `key=value` fields, perhaps after a time. A Vaisala weather station sends such lines:
//
//     1494282000  0R1,Dm=079D,Sm=6.0M
//
// `0R1` is its address and the kind of message. A unit letter follows each value, or `#` if the
// value is invalid. InfluxDB's line protocol has a measurement's name first, and the time last:
//
//     wind,site=north speed=6i 1494282000000000000

const PAIR = /(?<=^|[\s,;])([a-z_][\w.]*)=("[^"]*"|(?:\\[ ,]|[^\s,;])*)/gi;
const VAISALA_MESSAGE = /(?:^|[\s,;:>])[\da-z]r\d,$/i;
const INFLUX_LINE = /^([a-z_][^\s,=]*)[, ][^\s=]+=.* (\d{10,19})\s*$/i;

export interface Pairs {
  /** What comes before the first pair is there as `time`, unless a pair has that key. */
  readonly cells: Map<string, string>;
  readonly isVaisala: boolean;
}

export function splitPairs(line: string): Pairs | undefined {
  const pairs = Array.from(line.matchAll(PAIR));
  if (pairs.length === 0) return undefined;
  const [, measurement, lastTime] = INFLUX_LINE.exec(line) ?? [];
  if (measurement && lastTime) {
    const fields = pairs.map(([, key = "", value = ""]) => [key, influxValue(value)] as const);
    return {
      cells: new Map([["time", lastTime], ["measurement", measurement], ...fields]),
      isVaisala: false,
    };
  }
  const lead = line.slice(0, pairs[0]!.index);
  const isVaisala = VAISALA_MESSAGE.test(lead);
  const time = lead.replace(VAISALA_MESSAGE, "").replace(/^[\s["]+|[\s,;:\]"]+$/g, "");
  const cells = new Map<string, string>(time === "" ? [] : [["time", time]]);
  for (const [, key = "", value = ""] of pairs) {
    cells.set(key, isVaisala ? withoutUnit(value) : unquoted(value));
  }
  return { cells, isVaisala };
}

/** Whole numbers end in `i` or `u`, and a backslash guards a space or a comma. */
function influxValue(value: string): string {
  return unquoted(value.replace(/^(-?\d+)[iu]$/, "$1").replace(/\\(?=[ ,])/g, ""));
}

function unquoted(value: string): string {
  return value.replace(/^"(.*)"$/, "$1").trim();
}

/** Three characters of checksum may follow the unit of a line's last value. */
function withoutUnit(value: string): string {
  const [, number = value, unit] = /^([+-]?[\d.]+)([a-z#])(?:[@-\x7f]{3})?$/i.exec(value) ?? [];
  return unit === "#" ? "" : number;
}
