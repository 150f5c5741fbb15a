import fc from "fast-check";
import { expect, test } from "vitest";
import type { ReadingOptions } from "../../src/readings/options.js";
import { everyByte, read } from "./read.js";

const RUNS = Number(process.env.WINDROW_FUZZ_RUNS ?? 200);

const digits = (maxLength: number) =>
  fc.string({ unit: fc.constantFrom(..."0123456789"), minLength: 1, maxLength });
const optional = (text: fc.Arbitrary<string>) => fc.oneof(fc.constant(""), text);
const joined = (...parts: fc.Arbitrary<string>[]) =>
  fc.tuple(...parts).map((texts) => texts.join(""));
const pick = fc.constantFrom<string>;

const decimal = joined(
  pick("", "", "-", "+"),
  digits(11),
  optional(joined(pick("."), digits(12))),
  optional(joined(pick("e", "E-", "e+"), digits(2))),
);
const noise = fc.string({
  unit: pick(...'019.,;:-+eE "\t\\#/{}[]TZé\r\n', "\ufeff", "NaN", "null"),
  maxLength: 5,
});
const often = (usual: fc.Arbitrary<string>) =>
  fc.oneof({ arbitrary: usual, weight: 12 }, noise, joined(usual, noise), joined(noise, usual));

const isoTime = joined(
  pick("2017-05-08", "2016-02-29", "2100-02-29", "2000-02-29", "1969-12-31", "2017-13-01"),
  pick("T", " "),
  pick("22:20", "24:00", "00:00:60", "23:59:59", "01:02:03.5", "01:02:03.123456789"),
  pick("", "", "Z", "+05:30", "-0800", "+01", "+24", " UTC"),
);
const epochTime = joined(
  pick("1494282000", "1494282020", "0", "-1", "4200000000"),
  pick("", "", ".5", "000", ".12345", "123456789"),
);
const number = often(fc.oneof(digits(3), decimal, pick("", "NA", "-999", "1,5", "1.234", "1,234")));
const record = fc.record({
  time: often(fc.oneof(isoTime, epochTime)),
  clock: often(pick("10:00", "10:00:20")),
  x: number,
  y: number,
  value: number,
  id: often(pick("A", "B", "Zürich", "a name of more than sixteen bytes")),
  wrapping: pick("$", "$", "$", '"$"', " $ "),
  lineEnd: pick("\n", "\n", "\r\n"),
});

const options = fc.constantFrom<ReadingOptions>(
  {},
  { sensor: "id", timezone: "Europe/Paris" },
  { where: ["id=A", "id=Zürich"], missing: [-999, "e"] },
  { time: "arrival", value: "x,y", sensor: "id" },
  { time: "arrival", sensor: "id", where: "id=B" },
  { timeFormat: "ms", cell: 0.5 },
  { time: "time,clock" },
);

const KEYS = ["id", "time", "clock", "x", "y", "value"] as const;
const FIRST = {
  id: "A",
  time: "2017-05-08",
  clock: "10:00",
  x: "1",
  y: "2",
  value: "3",
  wrapping: "$",
  lineEnd: "\n",
};
type Fields = typeof FIRST;

const wrap = (fields: Fields, key: (typeof KEYS)[number]) =>
  fields.wrapping.replace("$", () => fields[key]);
const delimited = (separator: string) => ({
  opening: `${KEYS.join(separator)}\n`,
  line: (fields: Fields) => KEYS.map((key) => wrap(fields, key)).join(separator),
});
const json = (opening: string, after: string) => ({
  opening,
  line: (fields: Fields) => {
    const written = (key: (typeof KEYS)[number]) =>
      /[: ü]/.test(fields[key]) ? `"${fields[key]}"` : wrap(fields, key);
    const keys =
      fields === FIRST || fields.x !== "5" ? KEYS : KEYS.filter((key) => key !== "clock");
    return `{${keys.map((key) => `"${key}":${written(key)}`).join(",")}}${after}`;
  },
});
const syntax = fc.constantFrom(
  ...[",", ";", "\t", " "].map(delimited),
  json("", ""),
  json("[\n", ","),
);

/** The layout is learned from the opening alone, so that it is the same wherever the rest is cut. */
const inputs = (maxLength: number) =>
  fc
    .tuple(syntax, fc.array(record, { maxLength, size: "max" }))
    .map(([{ opening, line }, records]) => {
      const head = `${opening}${line(FIRST)}\n`;
      return {
        input: head + records.map((fields) => line(fields) + fields.lineEnd).join(""),
        headBytes: head.length,
      };
    });

test("the kernel and the general parser agree", async () => {
  const property = fc.asyncProperty(inputs(40), options, async ({ input, headBytes }, chosen) => {
    const cuts = [headBytes];
    expect(await read(input, chosen, { cuts })).toEqual(
      await read(input, chosen, { cuts, useKernel: false }),
    );
  });
  await fc.assert(property, { numRuns: RUNS });
});

test("they agree on lines that differ from their neighbours in a byte or two", async () => {
  const edit = fc.tuple(
    fc.nat(),
    fc.oneof({ arbitrary: digits(1), weight: 3 }, pick(...'aeZz@`-+.,;: "\\}#é\t\r')),
  );
  const model = fc.record({
    time: pick("1494282000", "2017-05-08T22:20Z", "2017-05-08"),
    x: pick("5", "-0", "+505", "1.5"),
    y: pick("12345678", "-.5", "7.", "1,25"),
    value: pick("12.3", "-3.8590941", "1e3", "NA"),
    wrapping: pick("$", '"$"', " $"),
  });
  const edits = fc.array(fc.array(edit, { maxLength: 2 }), { minLength: 40, maxLength: 40 });
  const property = fc.asyncProperty(
    syntax,
    model,
    edits,
    options,
    async ({ opening, line }, fields, allEdits, chosen) => {
      const head = `${opening}${line(FIRST)}\n`;
      const lines = allEdits.map((lineEdits) => {
        const characters = [...line({ ...FIRST, ...fields })];
        for (const [at, character] of lineEdits) characters[at % characters.length] = character;
        return `${characters.join("")}\n`;
      });
      const [input, cuts] = [head + lines.join(""), [head.length]];
      expect(await read(input, chosen, { cuts })).toEqual(
        await read(input, chosen, { cuts, useKernel: false }),
      );
    },
  );
  await fc.assert(property, { numRuns: RUNS });
});

test("they agree on lines of a time, a name and a value, in any order of names", async () => {
  const model = fc.record({
    time: pick("1494282000", "1494282059999", "2017-05-08 22:20:59", "2017-05-08T22:20:00.5+01:00"),
    separator: pick(",", "\t"),
    nameCount: fc.constantFrom(1, 7, 3000),
    chosen: fc.constantFrom<ReadingOptions>(
      { sensor: "id" },
      { sensor: "id", timezone: "Asia/Tokyo" },
      { sensor: "id", where: "id=n1" },
      { where: "id=n0" },
    ),
  });
  const edit = fc.tuple(
    fc.nat(),
    fc.oneof({ arbitrary: digits(1), weight: 9 }, pick(...'e.,": \r\n', "")),
  );
  const edits = fc.array(fc.array(edit, { maxLength: 1 }), { minLength: 61, maxLength: 61 });
  const property = fc.asyncProperty(
    model,
    edits,
    async ({ time, separator, nameCount, chosen }, allEdits) => {
      const lineOf = (row: number) =>
        [
          time,
          `n${(row * [1, 7, 11, 13][Math.floor(row / nameCount) % 4]!) % nameCount}`,
          (row % 120) / 10,
        ].join(separator);
      const head = `${["time", "id", "value"].join(separator)}\n${lineOf(0)}\n`;
      const lines = Array.from({ length: 600 + 3 * nameCount }, (_, row) => {
        const characters = [...lineOf(row)];
        const lineEdits = row % 2000 < 300 ? allEdits[row % allEdits.length]! : [];
        for (const [at, character] of lineEdits) characters[at % characters.length] = character;
        return `${characters.join("")}\n`;
      });
      const [input, cuts] = [head + lines.join(""), [head.length]];
      expect(JSON.stringify(await read(input, chosen, { cuts }))).toBe(
        JSON.stringify(await read(input, chosen, { cuts, useKernel: false })),
      );
    },
  );
  await fc.assert(property, { numRuns: 40 });
});

test("they agree on short lines that begin with their time", async () => {
  const short = joined(pick("", "", "-", "+"), digits(5), optional(joined(pick("."), digits(4))));
  const model = fc.record({
    time: pick("1494282000", "1494282000.25", "2017-05-08T22:20:00.000Z"),
    separator: pick(",", ";", "\t", " ", ", "),
    numbers: fc.tuple(digits(2), short, short),
    lineEnd: pick("\n", "\r\n"),
  });
  const edit = fc.tuple(
    fc.nat(),
    fc.oneof({ arbitrary: digits(1), weight: 9 }, pick(..."e-+.,; \0\r\n", "")),
  );
  const edits = fc.array(fc.array(edit, { maxLength: 2 }), { minLength: 60, maxLength: 60 });
  const property = fc.asyncProperty(model, edits, async (fields, allEdits) => {
    const { time, separator, numbers, lineEnd } = fields;
    const line = [time, ...numbers].join(separator);
    const head = `${["time", "x", "y", "value"].join(separator)}\n${line}\n`;
    const lines = allEdits.map((lineEdits) => {
      const characters = [...line];
      for (const [at, character] of lineEdits) characters[at % characters.length] = character;
      return characters.join("") + lineEnd;
    });
    const [input, cuts] = [head + lines.join(""), [head.length]];
    expect(await read(input, {}, { cuts })).toEqual(
      await read(input, {}, { cuts, useKernel: false }),
    );
  });
  await fc.assert(property, { numRuns: RUNS });
});

test("they agree wherever the input is cut", async () => {
  const property = fc.asyncProperty(inputs(5), options, async ({ input, headBytes }, chosen) => {
    const expected = await read(input, chosen, { cuts: [headBytes], useKernel: false });
    const rest = everyByte(input).slice(headBytes);
    for (const cuts of [rest, ...rest.map((cut) => [headBytes, cut])]) {
      expect(await read(input, chosen, { cuts })).toEqual(expected);
    }
  });
  await fc.assert(property, { numRuns: RUNS / 20 });
});

test("they agree on a comment that is indented", async () => {
  const input = "id,value\nA,1\n # ,2\nB,3\n";
  const chosen = { time: "arrival", sensor: "id" };
  const { rows } = await read(input, chosen, { cuts: [13] });
  expect(rows.map((row) => row.at(-1))).toEqual(["A", "B"]);
  expect((await read(input, chosen, { cuts: [13], useKernel: false })).rows).toEqual(rows);
});

test("every number is rounded correctly", async () => {
  const double = fc.double({ noNaN: true, min: -1e40, max: 1e40 }).map((value) => value % 1e30);
  const spread = fc
    .tuple(fc.integer({ min: 1 }), fc.integer({ min: 1 }), fc.integer({ min: -70, max: 70 }))
    .map(([a, b, power]) => (a / b) * 10 ** power);
  const written = fc
    .tuple(fc.oneof(double, spread), fc.integer({ min: 14, max: 19 }))
    .map(([value, count]) => value.toExponential(count));
  const nearHalf = fc
    .bigInt(2n ** 53n, 2n ** 54n)
    .map((odd) => String((odd | 1n) * 8n + (odd % 3n) - 1n));
  const texts = fc.sample(fc.oneof(decimal, written, nearHalf, spread.map(String)), 20_000);
  const { rows } = await read(texts.map((text) => `0,1,2,${text}\n`).join(""));
  expect(texts.filter((text, index) => !Object.is(rows[index]![3], Number(text)))).toEqual([]);
});

test("keeps many sensors apart, from one payload to the next", async () => {
  const names = Array.from({ length: 30_000 }, (_name, index) => `sensor-${(index * 7) % 20_000}`);
  const input = `id,time,value\n${names.map((name) => `${name},0,1\n`).join("")}`;
  const { rows } = await read(input, { sensor: "id" }, { cuts: [100_000, 400_000] });
  expect(rows.map((row) => row[4]).join()).toBe(names.join());
});
