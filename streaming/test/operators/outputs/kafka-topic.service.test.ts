import { useKafka } from "@windrow/testdata/kafka/fixture";
import { scratchFolder } from "@windrow/testdata/scratch";
import { expect, it } from "vitest";
import { fromItems, readJson } from "../../../src/index.js";

const kafka = useKafka();

it("sends items to a topic, which a pipeline reads from where it left off", async () => {
  const url = kafka.broker.url(await kafka.createTopic(3));
  const checkpoint = scratchFolder();
  const send = (times) =>
    fromItems(times.map((time) => ({ time })))
      .sendToKafka(url, { key: () => "one" })
      .run();
  const counts = [];
  const counting = readJson(url)
    .withEventTime(({ time }) => time)
    .count()
    .forEachBatch(({ items }) => counts.push(...items));

  await send([0, 1, 5000]);
  await counting.run({ once: true, checkpoint });
  expect(counts).toEqual([2]);
  await send([5001, 5002]);
  await counting.run({ once: true, checkpoint, drain: true });
  expect(counts).toEqual([2, 3]);
});
