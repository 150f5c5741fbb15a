import { createHash } from "node:crypto";
import { getEventListeners, once } from "node:events";
import { open } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { silentLogger } from "@windrow/core/logger";
import { openStore } from "@windrow/sinks/stores";
import { useKafka } from "@windrow/testdata/kafka/fixture";
import { KAFKA_USER } from "@windrow/testdata/kafka/security";
import { scratchFolder } from "@windrow/testdata/scratch";
import getPort from "get-port";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { GroupMember } from "../../../src/sources/kafka/group/group-member.js";
import { parseKafkaSettings } from "../../../src/sources/kafka/parse-options.js";
import { openProducer } from "../../../src/sources/kafka/producer/producer.js";
import { openReader } from "./line-reader.js";

const kafka = useKafka({ isSecure: true });
const PATIENTLY = { timeout: 120_000, interval: 100 };

const range = (count) => [...Array(count).keys()];
const values = (...texts) => texts.map((value) => ({ value }));
const noise = (seed) => createHash("sha512").update(String(seed)).digest("base64");
const read = (topic, ...rest) => openReader(kafka.broker.url(topic), ...rest);

async function topicWith(messages, partitions = 1, settings = {}) {
  const topic = await kafka.createTopic(partitions, settings);
  await kafka.producer.send(topic, messages);
  return topic;
}

/** What kafkajs's own consumer makes of a partition, up to the message with `lastValue`. */
async function readWithStockDecoder(topic, lastValue) {
  const consumer = kafka.stock.consumer({ groupId: `stock-${topic}`, maxWaitTimeInMs: 100 });
  onTestFinished(() => consumer.disconnect());
  await consumer.subscribe({ topic, fromBeginning: true });
  const lines = [];
  await consumer.run({
    eachMessage: async ({ partition, message: { value, offset, timestamp } }) => {
      if (!value?.length) return;
      lines.push({ text: `${value}`, topic, partition, offset: +offset, stampMs: +timestamp });
    },
  });
  await vi.waitFor(() => expect(lines.at(-1)?.text).toBe(lastValue), PATIENTLY);
  return lines;
}

describe("messages", () => {
  test.each(["none", "gzip", "snappy", "lz4", "zstd"])(
    "are read from %s batches",
    async (codec) => {
      const topic = await kafka.createTopic();
      const producer = await kafka.java.open({ "compression.type": codec, "batch.size": 200_000 });
      const texts = [
        ...range(20_000).map((index) => `${index},${index % 7},3,${index / 8}`),
        "a".repeat(300_000),
        range(3000).map(noise).join(""),
      ];
      await producer.send(topic, values(...texts));

      expect(await (await read(topic)).scanTexts()).toEqual(texts);
    },
  );

  test("are the same as kafkajs's own decoder gives", async () => {
    const topic = await kafka.createTopic();
    const messages = range(3000).map((index) => ({
      value: index % 11 === 0 ? null : `é${noise(index)}`.repeat(index % 5).slice(0, index % 300),
      key: index % 3 === 0 ? undefined : noise(-index).slice(0, index % 90),
      header: index % 4 === 0 ? noise(index) : undefined,
      timestampMs: 1_494_282_000_000 + ((index * 7919) % 1000) * 86_400_000,
    }));
    const zipping = await kafka.java.open({
      "compression.type": "gzip",
      "transactional.id": topic,
    });
    await kafka.producer.send(topic, messages);
    for (const outcome of ["abort", "commit"]) {
      await zipping.transaction("begin");
      await zipping.send(topic, messages);
      await zipping.transaction(outcome);
    }
    await kafka.producer.send(topic, values("last"));

    const expected = await readWithStockDecoder(topic, "last");
    expect(expected.length).toBeGreaterThan(4000);
    expect(await (await read(topic, { time: "kafka" })).scan()).toEqual(expected);
  });

  test("carry the broker's time where the topic asks for it", async () => {
    const beforeMs = Date.now();
    const settings = { "message.timestamp.type": "LogAppendTime" };
    const topic = await topicWith([{ value: "a", timestampMs: 5 }], 1, settings);

    const [{ stampMs }] = await (await read(topic, { time: "kafka" })).scan();
    expect(stampMs).toBeGreaterThanOrEqual(beforeMs);
  });

  test("larger than a fetch or a chunk are read whole", async () => {
    const topic = await kafka.createTopic(2, { "max.message.bytes": "9000000" });
    const producer = await kafka.java.open({ "max.request.size": 9_000_000 });
    const value = "x".repeat(5_000_000);
    await producer.send(
      topic,
      range(4).map((index) => ({ value, partition: index % 2 })),
    );

    const texts = await (await read(topic)).scanTexts();
    expect(texts.map((text) => text === value)).toEqual([true, true, true, true]);
  });
});

describe("a scan", () => {
  test("ends at the offsets it found, and knows that it is behind", async () => {
    const topic = await topicWith(values("a", "b"));
    const reader = await read(topic);

    const first = await reader.scan(() => kafka.producer.send(topic, values("more")));
    expect(first.map(({ text }) => text)).toEqual(["a", "b"]);
    expect(reader.source.inputs()).toEqual([{ name: `${topic}/0`, isCaughtUp: false }]);
    expect(new Set(await reader.scanTexts())).toEqual(new Set(["more"]));
    expect(reader.source.inputs()).toEqual([{ name: `${topic}/0`, isCaughtUp: true }]);
  });

  test("goes evenly through partitions of unequal length, and resumes after any chunk", async () => {
    const lengths = [60_000, 20_000, 6000];
    const messages = lengths.flatMap((length, partition) =>
      range(length).map((index) => ({ partition, value: `${index},`.padEnd(400, "x") })),
    );
    const topic = await topicWith(messages, 3);

    const first = await read(topic);
    const head = await first.scan(async (lines) => lines.length > messages.length / 2);
    const fractions = lengths.map(
      (length, p) => first.positions.get(`${topic}/${p}`).offset / length,
    );
    expect(Math.max(...fractions) - Math.min(...fractions)).toBeLessThan(0.3);

    const tail = await (await read(topic, {}, first.positions)).scan();
    const all = [...head, ...tail].sort((a, b) => a.partition - b.partition);
    expect(all.map(({ text }) => text).join()).toBe(messages.map(({ value }) => value).join());
  });

  test("can follow each wait, and waiting leaves nothing on the signal", async () => {
    const topic = await topicWith(values("a"));
    const { source, scanTexts, stop } = await read(topic);
    const listeners = getEventListeners(stop.signal, "abort");
    for (const _ of range(3)) await source.wait(60_000);
    expect(getEventListeners(stop.signal, "abort")).toEqual(listeners);
    expect(await scanTexts()).toEqual(["a"]);
  });

  test("finds partitions that are added", async () => {
    const topic = await topicWith(values("a"));
    const reader = await read(topic, { startAt: "latest" });
    expect(await reader.scanTexts()).toEqual([]);

    const topicPartitions = [{ topic, count: 2 }];
    await kafka.admin((admin) => admin.createPartitions({ topicPartitions }));
    await (await kafka.java.open()).send(topic, [{ partition: 1, value: "b" }]);
    await vi.waitFor(async () => expect(await reader.scanTexts()).toEqual(["b"]), PATIENTLY);
  });

  test("reads committed transactions only, and passes their markers", async () => {
    const topic = await kafka.createTopic();
    const kept = await kafka.java.open({ "transactional.id": `${topic}-kept` });
    const dropped = await kafka.java.open({ "transactional.id": `${topic}-dropped` });
    const reader = await read(topic);
    await kafka.producer.send(topic, values("plain"));
    for (const producer of [kept, dropped]) await producer.transaction("begin");
    await dropped.send(topic, values("dropped 1"));
    await kept.send(topic, values("kept 1", "kept 2"));
    await dropped.send(topic, values("dropped 2"));

    expect(await reader.scanTexts()).toEqual(["plain"]);
    expect(reader.source.inputs()[0].isCaughtUp).toBe(false);

    await dropped.transaction("abort");
    await dropped.transaction("begin");
    await dropped.send(topic, values("kept 3"));
    for (const producer of [dropped, kept]) await producer.transaction("commit");
    const texts = [];
    while (!reader.source.inputs()[0].isCaughtUp || reader.positions.get(`${topic}/0`).offset < 9) {
      texts.push(...(await reader.scanTexts()));
    }
    expect(texts).toEqual(["kept 1", "kept 2", "kept 3"]);
  });

  test("crosses the gaps that compaction leaves", async () => {
    const topic = await kafka.createTopic(1, {
      "cleanup.policy": "compact",
      "min.cleanable.dirty.ratio": "0",
      "segment.ms": "1000",
    });
    const old = range(50).map((index) => ({ key: `${index % 2}`, value: `v${index}` }));
    const messages = [...old, { key: "0", value: null }];
    await kafka.producer.send(
      topic,
      messages.map((message) => ({ ...message, timestampMs: 1000 })),
    );
    await kafka.producer.send(topic, [{ key: "2", value: "rolls the segment" }]);

    await vi.waitFor(async () => {
      expect(await (await read(topic)).scan()).toMatchObject([
        { text: "v49", offset: 49 },
        { text: "rolls the segment", offset: 51 },
      ]);
    }, PATIENTLY);
  });
});

describe("committed offsets", () => {
  test("are mirrored to a consumer group, and never read from it", async () => {
    const topic = await topicWith(
      [0, 0, 1].map((partition) => ({ partition, value: "a" })),
      2,
    );
    const reader = await read(topic);
    await reader.scan();
    await reader.source.committed(reader.positions);

    await vi.waitFor(async () => {
      expect(await kafka.groupOffsets(`windrow-${topic}`, topic)).toEqual([2, 1]);
    }, PATIENTLY);
    expect(await (await read(topic)).scan()).toHaveLength(3);
  });
});

describe("lost messages", () => {
  /** The run fails with `problem`, unless it is told to go on. Then it reads `rest`. */
  async function expectLoss(topic, positions, problem, rest) {
    await expect((await read(topic, {}, positions)).scan()).rejects.toThrow(problem);
    const lenient = await read(topic, { allowDataLoss: true }, positions);
    expect(await lenient.scanTexts()).toEqual(rest);
    expect(lenient.rejected).toMatchObject([{ origin: { topic, partition: 0 } }]);
    expect(await (await read(topic, {}, lenient.positions)).scanTexts()).toEqual([]);
  }

  test("are named when retention has passed our offset, even in mid-run", async () => {
    const topic = await kafka.createTopic();
    const reader = await read(topic);
    await reader.scan();
    await kafka.producer.send(topic, values("a", "b", "c"));
    const partitions = [{ partition: 0, offset: "2" }];
    await kafka.admin(async (admin) => {
      // Without the metadata that this loads, kafkajs cannot delete.
      await admin.fetchTopicOffsets(topic);
      await admin.deleteTopicRecords({ topic, partitions });
    });

    const problem = /partition 0 .* offsets 0 to 1 were deleted.*--allow-data-loss/;
    await expect(reader.scan()).rejects.toThrow(problem);
    await expectLoss(topic, reader.positions, problem, ["c"]);
  });

  test("are suspected when the topic was made again, even if it is longer now", async () => {
    const topic = await topicWith(values("old"));
    const reader = await read(topic);
    await reader.scan();
    await kafka.admin(async (admin) => {
      await admin.deleteTopics({ topics: [topic] });
      await admin.createTopics({ topics: [{ topic }], waitForLeaders: false });
    });
    await (await kafka.java.open()).send(topic, values("new 1", "new 2"));

    await expectLoss(topic, reader.positions, /another topic of this name/, ["new 1", "new 2"]);
  });

  test("are named when a batch has rotted on the broker's disk", async () => {
    const topic = await topicWith(values("before"));
    await kafka.producer.send(topic, values("rotten"));
    await kafka.producer.send(topic, values("after"));
    const folder = kafka.broker.partitionFolder(topic, 0);
    const segment = await open(join(folder, "00000000000000000000.log"), "r+");
    await segment.write("R", (await segment.readFile()).indexOf("rotten"));
    await segment.close();

    await expectLoss(topic, new Map(), /offset 1 cannot be read: its checksum/, [
      "before",
      "after",
    ]);
  });
});

describe("connecting", () => {
  const user = { kafkaUsername: KAFKA_USER.username, kafkaPassword: KAFKA_USER.password };

  function withFiles({ trusts, identifies, ...login }) {
    const { certificateFile, keyFile } = kafka.broker.credentials;
    return {
      ...login,
      ...(trusts && { kafkaCa: certificateFile }),
      ...(identifies && { kafkaCert: certificateFile, kafkaKey: keyFile }),
    };
  }

  test.each([
    ["TLS", { trusts: true }],
    ["MUTUAL_TLS", { trusts: true, identifies: true }],
    ["SASL", { ...user, kafkaSasl: "plain" }],
    ["SASL", { ...user, kafkaSasl: "scram-sha-256" }],
    ["SASL_TLS", { ...user, kafkaSasl: "SCRAM-SHA-512", trusts: true }],
  ])("works to a %s listener (%#)", async (listener, login) => {
    const url = kafka.broker.url(await kafka.createTopic(), listener);
    const producer = await openProducer(url, withFiles(login));
    await producer.send(values("a"));
    await producer.close();

    expect(await (await openReader(url, withFiles(login))).scanTexts()).toEqual(["a"]);
  });

  test.each([
    ["SASL", { ...user, kafkaSasl: "plain", kafkaPassword: "wrong" }, /refused the plain login/],
    ["SASL", { ...user, kafkaSasl: "scram-sha-512", kafkaPassword: "wrong" }, /refused the scram/],
    ["SASL", {}, /a login \(--kafka-sasl\)/],
    ["PLAIN", { ...user, kafkaSasl: "plain" }, /takes no login/],
    ["PLAIN", { kafkaTls: true }, /wants no TLS/],
    ["PLAIN", {}, /has no topic "absent"/],
    ["TLS", {}, /wants TLS/],
    ["TLS", { kafkaTls: true }, /not trusted.*--kafka-ca/],
    ["MUTUAL_TLS", { trusts: true }, /client certificate/],
  ])("explains a refusal by a %s listener (%#)", async (listener, login, explanation) => {
    const options = { ...withFiles(login), kafkaTimeout: 0 };
    const opening = openReader(kafka.broker.url("absent", listener), options);
    await expect(opening).rejects.toThrow(explanation);
    expect(await kafka.admin((admin) => admin.listTopics())).not.toContain("absent");
  });

  test("needs only one of the brokers named", async () => {
    const topic = await topicWith(values("a"));
    const url = `kafka://127.0.0.1:${await getPort()},${kafka.broker.address()}/${topic}`;
    expect(await (await openReader(url)).scanTexts()).toEqual(["a"]);
  });
});

describe("the producer", () => {
  test("creates the topic, and puts each place where Java's producer puts its key", async () => {
    const places = range(200).map((index) => `${index ** 2},${-index / 4}`);
    const lines = Buffer.from(places.map((place) => `5,${place},1.5\n`).join(""));
    const keyed = places.map((key) => ({ key, value: `5,${key},1.5` }));
    const placed = async (topic) =>
      (await (await read(topic)).scan())
        .map(({ partition, text }) => `${partition} ${text}`)
        .sort();
    const expected = await placed(await topicWith(keyed, 5));

    for (const [topic, send] of Object.entries({
      packed: (producer) => producer.sendReadings(lines, 7),
      single: (producer) => producer.sendReadings(lines, 1),
      keyed: (producer) => producer.send(keyed),
    })) {
      const producer = await openProducer(kafka.broker.url(topic), { partitions: 5 });
      await send(producer);
      await producer.close();
      expect(await placed(topic)).toEqual(expected);
    }
  });
});

test("a member whose shard is stalled keeps its place in the group", async () => {
  const topic = await topicWith(values("a"));
  const stop = new AbortController();
  const group = { name: "stalled", sessionTimeoutMs: 2000 };
  const running = new GroupMember(parseKafkaSettings(kafka.broker.url(topic), {}), group, {
    lake: openStore(scratchFolder()),
    once: false,
    signal: stop.signal,
    logger: silentLogger,
    establishLake: async () => {},
    runShard: ({ signal }) => once(signal, "abort"),
  }).run();
  const describeGroup = async () =>
    (await kafka.admin((admin) => admin.describeGroups([group.name]))).groups[0];
  await vi.waitFor(async () => expect((await describeGroup()).state).toBe("Stable"), PATIENTLY);

  const { members } = await describeGroup();
  await sleep(2 * group.sessionTimeoutMs);
  expect((await describeGroup()).members).toEqual(members);
  stop.abort();
  await running;
  expect((await describeGroup()).members).toEqual([]);
});

test("a broker's restart is survived, and one that stays down is reported", async () => {
  const topic = await topicWith(values("before"));
  const [patient, impatient, stopped] = [
    await read(topic),
    await read(topic, { kafkaTimeout: "1s" }),
    await read(topic),
  ];
  const producer = await openProducer(kafka.broker.url(topic));
  expect(await patient.scanTexts()).toEqual(["before"]);

  await kafka.broker.halt();
  const sending = producer.send(values("after"));
  const scanning = patient.scanTexts();
  const stopping = stopped.scanTexts();
  await expect(impatient.scan()).rejects.toThrow(/cannot be reached \(.*ECONNREFUSED/);
  await expect(read(topic, { kafkaTimeout: 0 })).rejects.toThrow(kafka.broker.address());
  stopped.stop.abort();
  expect(await stopping).toEqual([]);
  await vi.waitFor(() => expect(patient.warnings).toHaveLength(1), PATIENTLY);

  await kafka.broker.resume();
  await sending;
  await producer.close();
  expect([...(await scanning), ...(await patient.scanTexts())]).toEqual(["after"]);
});
