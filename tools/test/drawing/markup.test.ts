import { expect, test } from "vitest";
import { markup } from "../../src/drawing/markup.js";

test("text cannot open a tag or close an attribute", () => {
  expect(markup`<a b="${`"'`}">${"<i>&"}</a>`.text).toBe('<a b="&#34;&#39;">&#60;i&#62;&#38;</a>');
});

test("characters that XML forbids become spaces, and others stay", () => {
  expect(markup`${"a\0b\ud800c\uffffé😀"}`.text).toBe("a b c é😀");
});

test("markup and lists nest, and false and undefined are nothing", () => {
  expect(markup`${[markup`<br>`, "<", false, undefined, 1 / 3]}`.text).toBe("<br>&#60;0.33");
});
