import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { lakeStatus } from "@windrow/sinks/lake-status";
import { openStore } from "@windrow/sinks/stores";
import { scratchFolder } from "@windrow/testdata/scratch";
import fc from "fast-check";
import { expect, test } from "vitest";
import { openWorkerContext } from "../../src/grid/worker-context.js";
import { dyingStore } from "./dying-store.js";
import { at, play, readTable, readWindows } from "./scripted-stream.js";

async function contentsOf(lake) {
  const { watermarkMs, readings, rejected, late, stale } = await lakeStatus(lake);
  const logged = await readTable(lake, "readings");
  return {
    status: { watermarkMs, readings, rejected, late, stale },
    windows: await readWindows(lake),
    readings: logged.sort((a, b) => a.time - b.time || a.x - b.x || a.value - b.value),
    rejectedFiles: readdirSync(join(lake, "rejected")).length,
    leftovers: readdirSync(join(lake, "_windrow/shard-00000/staged")),
  };
}

/** A backlog out of order, then live scans with a bad line, a late reading and a stray one. */
function script() {
  const values = fc.sample(fc.nat(99), 14).values();
  const reading = (seconds, x) => at(seconds, values.next().value / 10, x);
  return [
    [[0, 20].map(reading), [40, 60, 80].map(reading), [100, 5].map(reading)],
    [[...[110, 125].map(reading), "2017-05-08T22:22:05.000Z,1,1,1e999"], [reading(86_400, 0)]],
    [[30, 140].map(reading)],
  ];
}

test.each([
  ["before", false],
  ["after", true],
])("death just %s any store operation changes nothing in the end", async (_when, takesEffect) => {
  const scans = script();
  const options = { window: "40s", workerContext: await openWorkerContext(1, 1) };
  const unbroken = scratchFolder();
  const counting = dyingStore(unbroken, Infinity);
  await play(unbroken, scans, { ...options, overrides: { lake: counting } });
  const expected = await contentsOf(unbroken);
  expect(expected.status).toMatchObject({ readings: 12, rejected: 1, late: 1 });

  for (let fatal = 0; fatal < counting.count; fatal++) {
    const lake = scratchFolder();
    const store = dyingStore(lake, fatal, takesEffect);
    const dying = play(lake, scans, { ...options, overrides: { lake: store } });
    await expect(dying).rejects.toThrow("The process died.");
    await store.settled();
    await play(lake, scans, { ...options, overrides: { lake: dyingStore(lake, Infinity) } });
    expect(await contentsOf(lake), `at operation ${fatal}`).toEqual(expected);
  }
});

test("files and names are synced before a record counts, and moves before the next", async () => {
  const lake = scratchFolder();
  const real = openStore(lake);
  const [written, unsyncedNames, faults] = [new Set(), new Set(), []];
  let recordCount = 0;
  const watching = Object.assign(Object.create(real), {
    async write(path, contents) {
      await real.write(path, contents);
      written.add(path);
      unsyncedNames.add(path);
    },
    async sync(folder) {
      await real.sync(folder);
      for (const path of unsyncedNames) if (dirname(path) === folder) unsyncedNames.delete(path);
    },
    async move(from, to, options) {
      const isRecord = to.includes("/commits/");
      unsyncedNames.delete(from);
      const pending = [...unsyncedNames].filter((path) => isRecord || path.includes("/commits/"));
      if (pending.length > 0 || !written.has(from)) faults.push({ to, pending });
      if (isRecord) recordCount++;
      unsyncedNames.add(to);
      return real.move(from, to, options);
    },
  });
  await play(lake, script(), { overrides: { lake: watching } });
  expect(recordCount).toBe(4);
  expect(faults).toEqual([]);
});
