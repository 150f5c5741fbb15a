import * as fs from "node:fs";
import { join } from "node:path";
import { scratchFolder, writeFiles } from "@windrow/testdata/scratch";
import { expect, test } from "vitest";
import { follow, manualClock, readOnce } from "../follower.js";

function filesOfRound(round) {
  return Object.fromEntries(
    Array.from({ length: 50 }, (_, n) => [`${round}-${n}`, `${round},${n}\n`]),
  );
}

test.each([true, false])("stays bounded as files come and go (once: %s)", async (once) => {
  const folder = scratchFolder();
  const skip = manualClock();
  const live = await follow(folder);
  for (let round = 0; round < 6; round++) {
    writeFiles(folder, filesOfRound(round));
    expect(await (once ? readOnce(folder, live.positions) : live.scan())).toHaveLength(50);
    expect(live.positions.size).toBeLessThanOrEqual(once ? 50 : 100);
    for (const name of fs.readdirSync(folder)) fs.rmSync(join(folder, name));
    skip(20_000);
  }
});

test("a step changes one position, however many files came before", async () => {
  const folder = scratchFolder(filesOfRound(0));
  const { scan, source } = await follow(folder);
  await scan();
  writeFiles(folder, { next: "next\n" });
  const changed = [];
  for await (const { positions } of source.scan()) changed.push(...positions.keys());
  expect(changed).toHaveLength(1);
});

test("a folder that vanishes, then is empty, then comes back slowly is not read again", async () => {
  const files = { a: "a\n", b: "b\n", c: "c\n", d: "d\n" };
  const folder = scratchFolder(files);
  const skip = manualClock();
  const { scan, lines } = await follow(folder);
  await scan();
  for (const change of [() => fs.rmSync(folder, { recursive: true }), () => fs.mkdirSync(folder)]) {
    change();
    await scan();
    skip(3_600_000);
    await scan();
  }
  for (const [name, text] of Object.entries(files)) {
    writeFiles(folder, { [name]: text });
    await scan();
    skip(8000);
    await scan();
  }
  expect(lines).toEqual(["a", "b", "c", "d"]);
});

test("remembers the files of another source that was read into the same lake", async () => {
  const folder = scratchFolder({ "a.csv": "a\n", "b.csv": "b\n" });
  const positions = new Map();
  expect(await readOnce(join(folder, "a.csv"), positions)).toEqual(["a"]);
  expect(await readOnce(join(folder, "b.csv"), positions)).toEqual(["b"]);
  expect(await readOnce(folder, positions)).toEqual([]);
});

test("reports a file that went away with a line unread", async () => {
  const folder = scratchFolder({ a: "one\ntw", b: "b\n" });
  const skip = manualClock();
  const { scan, warnings } = await follow(folder);
  await scan();
  fs.rmSync(join(folder, "a"));
  await scan();
  skip(20_000);
  await scan();
  expect(warnings).toEqual([expect.stringContaining("went away before its end")]);
});
