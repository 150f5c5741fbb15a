import fc from "fast-check";
import { expect, test } from "vitest";
import { ResponseReader } from "../../../../src/sources/kafka/client/response-reader.js";

function feed(reader, bytes, readBytes) {
  for (let at = 0; at < bytes.length; ) {
    const count = bytes.copy(reader.buffer(), 0, at, at + readBytes);
    at += count;
    reader.callback(count);
  }
}

test("responses come whole however they are cut, and outlast the next one", () => {
  const sizes = fc.array(fc.constantFrom(1, 30, 70_000, 90_000, 200_000), { maxLength: 6 });
  fc.assert(
    fc.property(sizes, fc.constantFrom(3, 1000, 1_000_000), (sizes, readBytes) => {
      const sent = sizes.map((size, index) => {
        const response = Buffer.alloc(4 + size, index);
        response.writeUInt32BE(size);
        return response;
      });
      const received = [];
      const reader = new ResponseReader((response) => {
        received.push(response);
        const lastTwo = Buffer.concat(sent.slice(0, received.length).slice(-2));
        expect(Buffer.concat(received.slice(-2)).equals(lastTwo)).toBe(true);
      }, expect.unreachable);
      feed(reader, Buffer.concat(sent), readBytes);
      expect(received).toHaveLength(sent.length);
    }),
    { numRuns: 30 },
  );
});

test("another protocol's answer is not taken for a size", () => {
  const errors = [];
  feed(
    new ResponseReader(expect.unreachable, (error) => errors.push(error)),
    Buffer.from("HTTP"),
    4,
  );
  expect(errors).toMatchObject([{ message: expect.stringContaining("not in Kafka's protocol") }]);
});
