import { UsageError } from "@windrow/core/errors";
import { expect, test } from "vitest";
import { describeSource } from "../../src/sources/open-source.js";

test.each([
  ["", {}, /source is empty/],
  ["s3://bucket/readings", {}, /s3:\/\/ is not a kind of source/],
  ["tcp://localhost", {}, /tcp:\/\/host:port/],
  ["tcp://localhost:70000", {}, /tcp:\/\/host:port/],
  ["readings", { listen: true }, /--listen needs/],
  ["readings", { time: "kafka" }, /--time kafka needs/],
  ["readings", { settle: "soon" }, /--settle/],
])("refuses %j with %j before opening anything", (source, options, message) => {
  expect(() => describeSource(source, options)).toThrow(UsageError);
  expect(() => describeSource(source, options)).toThrow(message);
});
