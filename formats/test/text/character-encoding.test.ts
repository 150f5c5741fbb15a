import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { expect, test } from "vitest";
import { decodeText, toUtf8 } from "../../src/text/character-encoding.js";

const TEXT = "time,sensor\n1,Ærø \u{1f32c}\n".repeat(30);
const utf16 = (text) => Buffer.from(text, "utf16le");

test.each([
  ["UTF-8", Buffer.from(TEXT)],
  ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`)],
  ["UTF-16LE", utf16(TEXT)],
  ["UTF-16LE with a mark", utf16(`\ufeff${TEXT}`)],
  ["UTF-16BE", utf16(TEXT).swap16()],
  ["UTF-16BE with a mark", utf16(`\ufeff${TEXT}`).swap16()],
])("%s becomes UTF-8, a byte at a time", async (_name, bytes) => {
  const chunks = Readable.from(Array.from(bytes, (byte) => Uint8Array.of(byte)));
  expect(String(await buffer(toUtf8(chunks)))).toBe(TEXT);
});

test("text that is not UTF-8 is Windows' Latin-1", () => {
  expect(decodeText(Buffer.from("Ærø €"))).toBe("Ærø €");
  expect(decodeText(Uint8Array.of(0xc6, 0x72, 0xf8, 0x20, 0x80))).toBe("Ærø €");
});

test("a stray byte does not garble the UTF-8 around it", () => {
  expect(decodeText(Buffer.concat([Buffer.from("Zürich "), Uint8Array.of(0xe9)]))).toBe("Zürich é");
  expect(decodeText(Buffer.from("«CAFÉ» été", "latin1"))).toBe("«CAFÉ» été");
});
