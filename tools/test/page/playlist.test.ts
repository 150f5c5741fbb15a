import { expect, test } from "vitest";
import { Playlist } from "../../src/page/playlist.js";
import { startOf } from "../test-lake.js";

/** A letter for each window, from number `first`: final or provisional. Each lasts 3 slides. */
function reply(letters, first = 0) {
  const windows = [...letters].map((letter, at) => ({
    start: startOf(first + at),
    end: startOf(first + at + 3),
    state: letter === "p" ? "provisional" : "final",
  }));
  return { windows, hasEarlier: first > 0 };
}

test.each([
  ["ffff", 3],
  ["ffpppp", 3],
  ["pp", 0],
  ["", -1],
])("of %j, live is the fullest window with the latest readings", (letters, index) => {
  const playlist = new Playlist();
  playlist.setLatest(reply(letters));
  expect(playlist.index).toBe(index);
});

test("a chosen window stays chosen as others come", () => {
  const playlist = new Playlist();
  playlist.setLatest(reply("fff", 2));
  playlist.choose(0);
  playlist.addEarlier(reply("ff"));
  playlist.setLatest(reply("fff", 4));
  expect(playlist).toMatchObject({ index: 2, current: { start: startOf(2) }, hasEarlier: false });
  playlist.goLive();
  expect(playlist.current.start).toBe(startOf(6));
});
