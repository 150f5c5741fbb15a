import { expect, test } from "vitest";
import { isOwnHost } from "../../src/serve/app.js";

test.each([
  ["localhost:8080", "127.0.0.1", true],
  ["LOCALHOST", "127.0.0.1", true],
  ["127.0.0.1:1", "127.0.0.1", true],
  ["[::1]:8080", "127.0.0.1", true],
  ["wind.example:443", "127.0.0.1", true],
  ["192.0.2.7:8080", "0.0.0.0", true],
  ["mast:8080", "mast", true],
  ["192.0.2.7:8080", "127.0.0.1", false],
  ["other.example", "0.0.0.0", false],
  ["localhost.other.example", "127.0.0.1", false],
  ["127.0.0.1.other.example", "127.0.0.1", false],
  ["localhost:80@other.example", "127.0.0.1", false],
  ["", "127.0.0.1", false],
])("Host %j, bound to %s: %s", (header, bound, isOwn) => {
  expect(isOwnHost(header, bound, ["Wind.example"])).toBe(isOwn);
});
