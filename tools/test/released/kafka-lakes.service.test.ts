// Opens and resumes the lakes that the release wrote from Kafka. `lakes.js` describes them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { lakeStatus } from "@windrow/sinks";
import { stream } from "@windrow/streaming";
import { useKafka } from "@windrow/testdata/kafka/fixture";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { editRecords, enterMovedLake, expectRows } from "./fixture.js";
import { COMMON_OPTIONS, KAFKA_LAKES, timeOf } from "./lakes.js";

const kafka = useKafka();

/** Makes the topic again, with the messages that the release read. */
async function restoreTopic(topic) {
  await kafka.admin(async (admin) => {
    const topics = [{ topic, numPartitions: 2 }];
    await admin.createTopics({ topics, waitForLeaders: false });
    await vi.waitFor(() => admin.fetchTopicOffsets(topic), 60_000);
  });
  await kafka.producer.send(topic, KAFKA_LAKES[topic].first);
}

/** Kafka gives a new topic a new id, so the copy of the lake is given that one. */
function enterLakeOf(topic) {
  enterMovedLake(topic);
  const metadata = join(kafka.broker.partitionFolder(topic, 0), "partition.metadata");
  const [, id] = /topic_id: (\S+)/.exec(readFileSync(metadata, "utf8"));
  editRecords((record) => record.replace(/"topicId":"[^"]+"/g, `"topicId":"${id}"`));
}

// The tests of one lake share its topic, and each adds to what those before it sent.
describe.each(Object.entries(KAFKA_LAKES))("%s", (topic, lake) => {
  const { options, seenOnce, before, after, rest } = lake;
  const isGroup = options.group !== undefined;
  const resume = (more = {}) =>
    stream(kafka.broker.url(topic), { ...COMMON_OPTIONS, once: true, ...options, ...more });

  beforeAll(() => restoreTopic(topic));

  test("opens", async () => {
    enterMovedLake(topic);
    expect(await lakeStatus("lake")).toMatchObject({
      settings: { writer: isGroup ? "group" : "stream" },
      shards: isGroup ? [{ shard: 0 }, { shard: 1 }] : [{ shard: 0 }],
      readings: before.length,
    });
    await expectRows(before);
  });

  test("refuses another topic of the same name", async () => {
    enterMovedLake(topic);
    await expect(resume()).rejects.toThrow("belongs to another topic of this name");
  });

  test("knows how far each partition's time has come", async () => {
    enterLakeOf(topic);
    await resume({ lateness: "0s" });
    const { shards } = await lakeStatus("lake");
    for (const shard of shards) {
      expect(shard).toMatchObject({ watermarkMs: timeOf(3), heldBy: `${topic}/0` });
    }
  });

  test("resumes from its offsets, with the header that it has read", async () => {
    enterLakeOf(topic);
    await kafka.producer.send(topic, rest);
    await resume();
    await expectRows([...before, ...after]);
    expect(await lakeStatus("lake")).toMatchObject({ rejected: 0, late: 0 });
  });

  test.runIf(isGroup)("knows which partition each place belongs to", async () => {
    enterLakeOf(topic);
    const value = JSON.stringify({ ...seenOnce, time: timeOf(8) });
    await kafka.producer.send(topic, [{ partition: 1, value }]);
    await expect(resume()).rejects.toThrow("is in partitions 0 and 1");
  });
});
