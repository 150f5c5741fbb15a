import { join } from "node:path";
import { UsageError } from "@windrow/core/errors";
import { scratchFolder } from "@windrow/testdata/scratch";
import { expect, test } from "vitest";
import { formatAddress, parseEndpoint } from "../../../../src/sources/kafka/client/endpoint.js";

const URL = "kafka://broker/wind";

test.each([
  ["kafka://a:1/wind", ["a:1"], "wind"],
  ["kafka://a,b.example:9093/wind.raw_v-2/", ["a:9092", "b.example:9093"], "wind.raw_v-2"],
  ["KAFKA://[::1]:9,127.0.0.1/Wind", ["[::1]:9", "127.0.0.1:9092"], "Wind"],
])("%s names brokers and a topic", (url, addresses, topic) => {
  const endpoint = parseEndpoint(url, {}, {});
  expect(endpoint.seeds.map(formatAddress)).toEqual(addresses);
  expect(endpoint).toMatchObject({ topic, tls: undefined, sasl: undefined });
});

test.each([
  "kafka://a:9092",
  "kafka:///wind",
  "kafka://a:port/wind",
  "kafka://a:70000/wind",
  "kafka://a,/wind",
  "kafka://a/wind,rain",
  "kafka://a/wind/0",
])("%s is refused", (url) => {
  expect(() => parseEndpoint(url, {}, {})).toThrow(UsageError);
});

test.each([
  ["kafka://me:hush@a/wind", {}],
  ["kafka://a/wind?password=hush", {}],
  [URL, { kafkaPassword: "hush" }],
  [URL, { kafkaPassword: "hush", kafkaSasl: "plain" }],
  [URL, { kafkaKey: "-----BEGIN PRIVATE KEY-----hush" }],
])("a misplaced secret is refused without being repeated (%#)", (url, login) => {
  const parse = () => parseEndpoint(url, login, {});
  expect(parse).toThrow(UsageError);
  expect(parse).not.toThrow("hush");
});

test("options come before the environment", () => {
  const environment = {
    WINDROW_KAFKA_TLS: "true",
    WINDROW_KAFKA_SASL: "SCRAM-SHA-256",
    WINDROW_KAFKA_USERNAME: "theirs",
    WINDROW_KAFKA_PASSWORD: "hush",
    WINDROW_KAFKA_TIMEOUT: "2s",
  };
  expect(parseEndpoint(URL, { kafkaUsername: "ours" }, environment)).toMatchObject({
    tls: expect.any(Object),
    sasl: { mechanism: "scram-sha-256", username: "ours", password: "hush" },
    retryLimitMs: { atStart: 2000, later: 2000 },
  });
});

test.each([
  [{ kafkaCa: "absent.pem" }, /--kafka-ca .* cannot be read/],
  [{ kafkaCa: "store.jks" }, /not PEM/],
  [{ kafkaCert: "client.pem" }, /go together/],
])("%j is explained", (files, explanation) => {
  const folder = scratchFolder({ "store.jks": "\0\0", "client.pem": "-----BEGIN CERTIFICATE" });
  const paths = Object.entries(files).map(([option, name]) => [option, join(folder, name)]);
  expect(() => parseEndpoint(URL, Object.fromEntries(paths), {})).toThrow(explanation);
});
