import { expect, test } from "vitest";
import { readingFormat } from "../../src/readings/reading-format.js";

/** What the log says of each file's layout, when one run reads them in turn. */
async function layoutsOf(...files) {
  const said = [];
  const format = await readingFormat({}, { info: (message) => said.push(message), warn() {} });
  for (const [index, text] of files.entries())
    format.framer({ name: `${index}.csv` }).take(Buffer.from(text), true);
  return said;
}

const file = (dates) =>
  `time,value\n${dates.map((date, row) => `${date} 10:${10 + row},${row}.5\n`).join("")}`;
const tenOf = (date) => Array(10).fill(date);

test("a file like the one before it is read alike", async () => {
  expect(await layoutsOf(file(tenOf("13/01/2017")), file(tenOf("14/01/2017")))).toEqual([
    expect.stringContaining("day first"),
  ]);
});

test("what a file's first records leave open is settled by its own later ones", async () => {
  const monthFirst = file([...tenOf("01/12/2017"), "01/13/2017"]);
  expect(await layoutsOf(file(tenOf("13/01/2017")), monthFirst)).toEqual([
    expect.stringContaining("day first"),
    expect.stringContaining("month first"),
  ]);
  await expect(layoutsOf(file(tenOf("13/01/2017")), file(tenOf("01/02/2017")))).rejects.toThrow(
    /--time-format/,
  );
});
