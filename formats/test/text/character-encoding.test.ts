import { expect, test } from "vitest";
import { fileInMemory } from "../../src/files/input-file.js";
import { decodeText } from "../../src/text/character-encoding.js";
import { readFileLines } from "../../src/text/text-file.js";

const TEXT = "time,sensor\n1,Ærø \u{1f32c}\n".repeat(30);
const utf16 = (text) => Buffer.from(text, "utf16le");

test.each([
  ["UTF-8", Buffer.from(TEXT)],
  ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`)],
  ["UTF-16LE", utf16(TEXT)],
  ["UTF-16LE with a mark", utf16(`\ufeff${TEXT}`)],
  ["UTF-16BE", utf16(TEXT).swap16()],
  ["UTF-16BE with a mark", utf16(`\ufeff${TEXT}`).swap16()],
])("%s is read as the same lines", async (_name, bytes) => {
  const lines = [];
  for await (const some of readFileLines(fileInMemory("a.csv", bytes))) lines.push(...some);
  expect(`${lines.join("\n")}\n`).toBe(TEXT);
});

test("text that is not UTF-8 is Windows' Latin-1", () => {
  expect(decodeText(Buffer.from("Ærø €"))).toBe("Ærø €");
  expect(decodeText(Uint8Array.of(0xc6, 0x72, 0xf8, 0x20, 0x80))).toBe("Ærø €");
});

test("a stray byte does not garble the UTF-8 around it", () => {
  expect(decodeText(Buffer.concat([Buffer.from("Zürich "), Uint8Array.of(0xe9)]))).toBe("Zürich é");
  expect(decodeText(Buffer.from("«CAFÉ» été", "latin1"))).toBe("«CAFÉ» été");
});
