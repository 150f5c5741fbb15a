import { runWindrow } from "@windrow/testdata/command";
import { useKafka } from "@windrow/testdata/kafka/fixture";
import { scratchFolder } from "@windrow/testdata/scratch";
import { expect, test } from "vitest";

const kafka = useKafka();

test("makes a topic that streams to the same result as its files", async () => {
  const wind = ["--grid", "9x7", "--sweeps", "5", "--bad", "0.05", "--missing", "0.05"];
  const results = [];
  for (const out of [kafka.broker.url("wind"), scratchFolder()]) {
    await runWindrow([
      "simulate",
      "--out",
      out,
      ...wind,
      "--partitions",
      "3",
      "--per-message",
      "10",
    ]);
    const { stdout } = await runWindrow([
      "stream",
      out,
      "--out",
      scratchFolder(),
      "--once",
      "--json",
    ]);
    results.push(JSON.parse(stdout));
  }
  const { readings, missing, rejected } = results[0];
  expect(readings + missing + rejected).toBe(9 * 7 * 5);
  expect(results[0]).toEqual(results[1]);
  expect(await kafka.admin((admin) => admin.fetchTopicOffsets("wind"))).toHaveLength(3);
});
