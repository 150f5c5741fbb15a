import { randomBytes } from "node:crypto";
import { readBytes } from "@windrow/formats/files";
import { expect, test } from "vitest";
import { findParts } from "../../src/parts/find-parts.js";
import { locate, MissingFile, readWhole } from "../../src/stores/files.js";
import { openFile } from "../../src/stores/open-file.js";
import { openStore } from "../../src/stores/open-store.js";

/** What every store must do. `newLocation` gives a root that has nothing in it. */
export function storeContract(newLocation: () => string) {
  async function storeWith(files = {}) {
    const store = openStore(newLocation());
    for (const [path, text] of Object.entries(files)) await store.write(path, [Buffer.from(text)]);
    return store;
  }
  const textOf = async (store, path) => (await readWhole(store, path))?.toString();
  const namesIn = async (store, path) => (await store.list(path)).map(({ name }) => name).sort();

  test("writes a file from pieces, makes its folders, and reads any range", async () => {
    const store = await storeWith();
    const bytes = randomBytes(3_000_000);
    async function* pieces() {
      yield* [bytes.subarray(0, 10), new Uint8Array(0), bytes.subarray(10)];
    }
    await store.write("a/b/file", pieces());
    await store.sync("a/b");
    const into = Buffer.alloc(2_000_000);
    expect(await store.read("a/b/file", 7, into)).toBe(into.length);
    expect(into.equals(bytes.subarray(7, 2_000_007))).toBe(true);
    expect(await store.read("a/b/file", 2_999_990, into)).toBe(10);
    expect(await store.read("a/b/file", 3_000_000, into)).toBe(0);
    expect(await store.read("a/b/file", 4_000_000, into)).toBe(0);
  });

  test("replaces a file with a shorter one, or an empty one", async () => {
    const store = await storeWith({ file: "long text" });
    await store.write("file", [Buffer.from("ab")]);
    expect(await textOf(store, "file")).toBe("ab");
    await store.write("file", []);
    expect(await textOf(store, "file")).toBe("");
  });

  test("passes on a failure of what it is writing", async () => {
    const failure = new Error("no more rows");
    async function* failing() {
      yield Buffer.from("some");
      throw failure;
    }
    await expect((await storeWith()).write("file", failing())).rejects.toBe(failure);
  });

  test("moves a folder whole, unless its new name is taken", async () => {
    const store = await storeWith({ "a/1": "one", "b/2": "two" });
    expect(await store.move("a", "b", { replace: false })).toBe(false);
    expect(await store.move("a", "c/d", { replace: false })).toBe(true);
    expect(await store.move("a", "e", { replace: false })).toBe(false);
    expect([
      await namesIn(store, ""),
      await namesIn(store, "b"),
      await textOf(store, "c/d/1"),
    ]).toEqual([["b", "c"], ["2"], "one"]);
  });

  test("tells files, folders and absence apart", async () => {
    const store = await storeWith({ "folder/file": "abc" });
    const file = { name: "file", isFolder: false, sizeBytes: 3 };
    expect(await store.stat("folder/file")).toMatchObject(file);
    expect(await store.list("folder")).toEqual([await store.stat("folder/file")]);
    expect(await store.list("")).toMatchObject([{ name: "folder", isFolder: true }]);
    expect(await store.stat("none")).toBeUndefined();
    expect(await store.stat("folder/file/below")).toBeUndefined();
    expect(await store.list("none")).toEqual([]);
    expect(await store.list("folder/file")).toEqual([]);
    await expect(store.read("none", 0, Buffer.alloc(1))).rejects.toThrow(MissingFile);
  });

  test("keeps awkward names, through a long listing and a move", async () => {
    const awkward = ["a b", "a+b", "a%20b", "100%", "a&b=c", "a?b#c", "a;b", "[x]", "é風", "it's"];
    const names = [...awkward, ...awkward.map((name) => `${name}2`)];
    const store = await storeWith(Object.fromEntries(names.map((name) => [name, name])));
    expect(await namesIn(store, "")).toEqual(names.toSorted());
    for (const name of awkward) {
      expect(await store.move(name, `to ${name}/${name}`, { replace: false })).toBe(true);
      expect(await textOf(store, `to ${name}/${name}`)).toBe(name);
    }
  });

  test("moves a file with its id, and replaces one only when told to", async () => {
    const store = await storeWith({ new: "new", "folder/old": "old" });
    const { id } = await store.stat("new");
    expect(await store.move("new", "folder/old", { replace: false })).toBe(false);
    expect(await store.move("new", "folder", { replace: false })).toBe(false);
    expect(await textOf(store, "folder/old")).toBe("old");
    expect(await store.move("new", "folder/old", { replace: true })).toBe(true);
    expect(await store.list("folder")).toMatchObject([{ name: "old", id }]);
    for (const replace of [true, false]) {
      expect(await store.move("new", "folder/old", { replace })).toBe(false);
    }
    expect(await textOf(store, "folder/old")).toBe("new");
  });

  test("lets one of several moves to a name win", async () => {
    const names = ["a", "b", "c", "d", "e"];
    const store = await storeWith(Object.fromEntries(names.map((name) => [name, name])));
    const moves = names.map((name) => store.move(name, "log/1", { replace: false }));
    const outcomes = await Promise.all(moves);
    const winners = names.filter((_, index) => outcomes[index]);
    expect(winners).toEqual([await textOf(store, "log/1")]);
  });

  test("removes files and folders, and is content if they are gone", async () => {
    const store = await storeWith({ "a/b/c": "", d: "", e: "" });
    for (const path of ["a", "d", "none"]) await store.remove(path);
    await store.sync("none");
    expect(await namesIn(store, "")).toEqual(["e"]);
  });

  test("is found again by its location, and by a glob", async () => {
    const store = await storeWith({ "a/1.json": "{}", "a/2.csv": "x", "b/3.json": "{}" });
    expect(await textOf(openStore(store.location), "a/2.csv")).toBe("x");
    const parts = await findParts([locate(store, "?/*.json"), locate(store, "a/2.csv")]);
    const paths = ["a/1.json", "b/3.json", "a/2.csv"];
    expect(parts.map(({ location }) => location)).toEqual(paths.map((it) => locate(store, it)));
  });

  test("gives a snapshot the old bytes of a file that is then replaced", async () => {
    const store = await storeWith({ part: "old old", staged: "new new new" });
    const snapshot = await openFile(locate(store, "part"));
    await store.move("staged", "part", { replace: true });
    expect(String(await readBytes(snapshot, 0, Infinity))).toBe("old old");
    snapshot.close();
  });
}
