import { scratchFolder } from "@windrow/testdata/scratch";
import { expect, test } from "vitest";
import { finishCommit } from "../../src/commit-log/finish-commit.js";
import { readWhole } from "../../src/stores/files.js";
import { openStore } from "../../src/stores/open-store.js";

const SWAP = { stagedPath: "staged/new", path: "day", supersedes: { a: 1, b: 1 } };
const FILES = { "day/a": "a", "day/b": "b", "day/large": "kept", "staged/new/a": "ab" };

async function contentsOf(store) {
  const files = await store.list("day");
  return Object.fromEntries(
    await Promise.all(
      files.map(async ({ name }) => [name, String(await readWhole(store, `day/${name}`))]),
    ),
  );
}

test.each([0, 1, 2])(
  "a file that a stream adds after %d of a swap's moves stays",
  async (moveCount) => {
    const store = openStore(scratchFolder(FILES));
    let moves = 0;
    const racing = Object.assign(Object.create(store), {
      async move(...args) {
        if (moves++ === moveCount) await store.write("day/late", [Buffer.from("late")]);
        return store.move(...args);
      },
    });
    await finishCommit(racing, { files: [], removals: [], swap: SWAP });
    expect(await contentsOf(store)).toEqual({ a: "ab", large: "kept", late: "late" });
  },
);

test("a swap that several finish at once, and again, is made once", async () => {
  const store = openStore(scratchFolder(FILES));
  const finish = () => finishCommit(store, { files: [], removals: [], swap: SWAP });
  await Promise.all([finish(), finish(), finish()]);
  await finish();
  expect(await contentsOf(store)).toEqual({ a: "ab", large: "kept" });
});

test("finishing a commit again spares a file that has taken a displaced one's path", async () => {
  const store = openStore(scratchFolder({ "day/b": "old", "staged/0": "ab" }));
  const record = {
    files: [{ stagedPath: "staged/0", path: "day/a" }],
    displaced: ["day/b"],
    removals: [],
  };
  await finishCommit(store, record);
  expect(await contentsOf(store)).toEqual({ a: "ab" });
  await store.write("day/b", [Buffer.from("new")]);
  await finishCommit(store, record);
  expect(await contentsOf(store)).toEqual({ a: "ab", b: "new" });
});
