import { existsSync } from "node:fs";
import { join } from "node:path";
import { runWindrow, startWindrow } from "@windrow/testdata/command";
import { useKafka } from "@windrow/testdata/kafka/fixture";
import { scratchFolder } from "@windrow/testdata/scratch";
import { expect, test, vi } from "vitest";
import { committedCounts, PATIENTLY, sweeps } from "./lake-rows.js";

const kafka = useKafka();

const READINGS = sweeps(0, 8, 2);
const MESSAGES = READINGS.map((reading) => ({ partition: 1, value: JSON.stringify(reading) }));

async function newGroup() {
  const topic = await kafka.createTopic(2);
  const lake = join(scratchFolder(), "lake");
  const args = ["stream", kafka.broker.url(topic), "-o", lake, "--group", topic, "--json"];
  return { lake, args, send: (messages) => kafka.producer.send(topic, messages) };
}

async function startMember(args) {
  const member = startWindrow(args);
  await vi.waitFor(() => expect(member.output.stderr).toContain("this member"), PATIENTLY);
  return member;
}

test.each([[["--once"]], [[]]])("a group with wrong flags and %j makes no lake", async (flags) => {
  const { lake, args, send } = await newGroup();
  await send(MESSAGES);
  const { status, stderr } = await runWindrow([...args, ...flags, "--value", "gust"]);
  expect(status).toBe(1);
  expect(stderr).toMatch(/Found no reading.*no column "gust"/);
  expect(existsSync(lake)).toBe(false);
});

test("a group with wrong flags that began on an empty topic commits no line", async () => {
  const { lake, args, send } = await newGroup();
  const { exited } = await startMember([...args, "--value", "gust"]);
  await send(MESSAGES);
  expect(await exited).toMatchObject({ status: 1, stderr: expect.stringContaining('"gust"') });
  expect(await committedCounts(lake)).toMatchObject({ readings: 0, rejected: 0 });

  const { stdout } = await runWindrow([...args, "--once"]);
  expect(JSON.parse(stdout)).toMatchObject({ readings: READINGS.length, rejected: 0 });
});

test("a partition of nothing but poison does not stop a group", async () => {
  const { args, send } = await newGroup();
  await send([...Array(30).fill({ partition: 0, value: "nonsense" }), ...MESSAGES]);
  const { stdout } = await runWindrow([...args, "--once"]);
  expect(JSON.parse(stdout)).toMatchObject({ readings: READINGS.length, rejected: 30 });
});

test("a member that is stopped before the first reading commits no line", async () => {
  const { lake, args, send } = await newGroup();
  await send([{ partition: 0, value: "nonsense" }]);
  const { child, exited } = await startMember(args);
  child.kill("SIGTERM");
  expect((await exited).status).toBe(0);
  expect(await committedCounts(lake)).toMatchObject({ rejected: 0 });
});
