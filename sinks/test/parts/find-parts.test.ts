import { symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import { scratchFolder } from "@windrow/testdata/scratch";
import { expect, test } from "vitest";
import { findParts } from "../../src/index.js";
import { readingsPath, SETTINGS_PATH, windowPath } from "../../src/lake/layout.js";

const FIRST = `lakes/a/${windowPath(0, 0, "parquet")}`;
const SECOND = `lakes/a/${windowPath(20_000, 0, "parquet")}`;
const READINGS = `lakes/a/${readingsPath({ fromMs: 0, toMs: 9 }, "00000-0000000001-0")}`;
const SPARK = "spark/run-1/part-00000.json";

async function find(inputs, options?) {
  const filled = [FIRST, SECOND, READINGS, SPARK, `lakes/a/${SETTINGS_PATH}`];
  const others = ["lakes/a/rejected/x.json", "spark/run-1/.part-00000.json.crc", "spark/_SUCCESS"];
  const folder = scratchFolder({
    ...Object.fromEntries([...filled, ...others].map((path) => [path, "text"])),
    "spark/run-1/part-00001.json": "",
  });
  symlinkSync(join(folder, SPARK), join(folder, "link"));
  const parts = await findParts(
    inputs.map((input) => join(folder, input)),
    options,
  );
  return parts.map(({ location }) => relative(folder, location));
}

test.each([
  [["lakes/a"], {}, [FIRST, SECOND]],
  [["lakes/a"], { table: "readings" }, [READINGS]],
  [["lakes/a"], { range: { fromMs: 1, toMs: Infinity } }, [SECOND]],
  [["lakes/a/readings"], {}, [READINGS]],
  [["lakes"], {}, [FIRST, SECOND]],
  [["lakes/*"], {}, [FIRST, SECOND]],
  [["lakes/*/readings/*"], {}, [READINGS]],
  [["lakes/a/**/*.parquet"], {}, [FIRST, SECOND]],
  [[SECOND, "lakes/a", "lakes/a/windows"], {}, [SECOND, FIRST]],
  [["spark"], {}, [SPARK]],
  [["spark/run-*", "link"], {}, [SPARK]],
  [["spark/_SUCCESS", "spark/run-1/.part-00000.json.crc"], {}, []],
])("%j with %j", async (inputs, options, expected) => {
  expect(await find(inputs, options)).toEqual(expected);
});

test("names an input that is not there", async () => {
  await expect(find(["spark", "sprak"])).rejects.toThrow(/sprak does not exist/);
  await expect(find(["spark/*.csv"])).rejects.toThrow(/No file matches .*\*\.csv/);
});
