import { join } from "node:path";
import { runWindrow, startWindrow } from "@windrow/testdata/command";
import { useKafka } from "@windrow/testdata/kafka/fixture";
import { KAFKA_USER } from "@windrow/testdata/kafka/security";
import { scratchFolder } from "@windrow/testdata/scratch";
import { describe, expect, test, vi } from "vitest";
import {
  committedCounts,
  expectedRows,
  keyedByPlace,
  PATIENTLY,
  recordsIn,
  START_MS,
  SWEEP_MS,
  summariesOf,
  sweeps,
  textsIn,
  toLine,
  windowRows,
} from "./lake-rows.js";

const kafka = useKafka({ isSecure: true });

/** A new topic and a new lake, and ways to stream the one into the other. */
async function newJob(partitions, ...jobFlags) {
  const topic = await kafka.createTopic(partitions);
  const lake = join(scratchFolder(), "lake");
  const args = ["stream", kafka.broker.url(topic), "-o", lake, "--format", "json", "--json"];
  const start = (...flags) => startWindrow([...args, ...jobFlags, ...flags]);
  return {
    topic,
    lake,
    start,
    send: (messages) => kafka.producer.send(topic, messages),
    once: (...flags) => countsOf(start("--once", ...flags)),
    hasCommitted: (readings) =>
      vi.waitFor(
        async () => expect(await committedCounts(lake)).toMatchObject({ readings }),
        PATIENTLY,
      ),
  };
}

async function countsOf({ exited }) {
  const { status, stdout, stderr } = await exited;
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

function stop(running) {
  running.child.kill("SIGTERM");
  return countsOf(running);
}

describe("one process", () => {
  test("reads every kind of message, keeps poison aside, and resumes", async () => {
    const job = await newJob(2);
    const readings = sweeps(0, 3, 2);
    const [a, b, c, d, e, f, g, h, ...later] = readings;
    const values = [
      toLine(a),
      JSON.stringify(b),
      null,
      `${toLine(c)}\r\nnonsense\r\n${toLine(d)}\r\n`,
      JSON.stringify(e, null, 2),
      Uint8Array.of(0, 0xff, 0xfe, 0x22),
      JSON.stringify([f, g]),
      toLine(h),
    ];
    await job.send(values.map((value) => ({ partition: 1, value })));

    expect(await job.once()).toMatchObject({ readings: 8, rejected: 2 });
    const origin = { topic: job.topic, partition: 1 };
    expect(recordsIn(join(job.lake, "rejected"))).toMatchObject([
      { ...origin, offset: 3, line: 2, text: "nonsense" },
      { ...origin, offset: 5 },
    ]);
    expect(await kafka.groupOffsets(`windrow-${job.topic}`, job.topic)).toEqual([0, 8]);

    await job.send(keyedByPlace(later));
    expect(await job.once()).toMatchObject({ readings: 4, rejected: 0 });
    expect(windowRows(job.lake)).toEqual(expectedRows(readings));
  });

  test("takes the time from the records with --time kafka", async () => {
    const job = await newJob(2, "--time", "kafka");
    const readings = sweeps(0, 9, 2);
    await job.send(
      readings.map(({ time, ...rest }) => ({ timestampMs: time, value: JSON.stringify(rest) })),
    );

    await job.once();
    expect(windowRows(job.lake)).toEqual(expectedRows(readings));
  });

  test("is exact through an uneven backlog, kills and a broker's restart", async () => {
    const job = await newJob(2);
    const into = (partition, readings) => readings.map((r) => ({ partition, value: toLine(r) }));
    const [behind, ahead] = [sweeps(0, 40), sweeps(50, 100)];
    await job.send([...into(0, ahead), ...into(1, behind.slice(0, 640))]);
    for (let sent = 640; sent < 1920; sent += 640) {
      const { child, exited } = job.start();
      await job.hasCommitted(ahead.length + sent);
      await job.send(into(1, behind.slice(sent, sent + 640)));
      child.kill("SIGKILL");
      await exited;
    }

    const survivor = job.start();
    await job.hasCommitted(ahead.length + 1920);
    await kafka.broker.halt("SIGKILL");
    await kafka.broker.resume();
    await job.send(into(1, behind.slice(1920)));
    await job.hasCommitted(ahead.length + behind.length);
    await stop(survivor);

    await job.once();
    expect(await committedCounts(job.lake)).toMatchObject({ late: 0 });
    expect(windowRows(job.lake)).toEqual(expectedRows([...behind, ...ahead]));
  });

  test("shows no secret in its output or its lake, whether the login works or not", async () => {
    const { username, password } = KAFKA_USER;
    const { certificateFile } = kafka.broker.credentials;
    const url = kafka.broker.url("secured", "SASL_TLS");
    const folder = scratchFolder();
    const env = {
      WINDROW_KAFKA_CA: certificateFile,
      WINDROW_KAFKA_SASL: "scram-sha-512",
      WINDROW_KAFKA_USERNAME: username,
      WINDROW_KAFKA_PASSWORD: password,
      KAFKAJS_LOG_LEVEL: "debug",
    };
    const run = (...args) => runWindrow(args, { env, cwd: folder });
    const outcomes = [
      await run("simulate", "--out", url, "--grid", "4x4", "--sweeps", "2", "--partitions", "2"),
      await run("stream", url, "-o", "alone", "--once"),
      await run("stream", url, "-o", "group", "--once", "--group", "g", "--kafka-sasl", "plain"),
      await run("stream", url, "-o", "refused", "--kafka-password", `${password}-wrong`),
      await run("stream", url.replace("//", `//${username}:${password}@`), "-o", "misplaced"),
      await run("stream", "--help"),
    ];

    expect(outcomes.map(({ status }) => status)).toEqual([0, 0, 0, 1, 2, 0]);
    expect(outcomes[1].stdout).toContain("Read 32 readings");
    expect(outcomes[3].stderr).toMatch(/^[^\n]*refused the scram-sha-512 login[^\n]*\n$/);
    expect(JSON.stringify([outcomes, textsIn(folder)])).not.toContain(password);
  });
});

describe("a group", () => {
  const newGroupJob = (partitions, name) =>
    newJob(partitions, "--group", name, "--session-timeout", "4s", "--workers", "1");

  /** Waits until the members say that they have these numbers of partitions, in any order. */
  function haveShares(members, sizes) {
    const sizeOf = ({ output }) =>
      output.stderr
        .match(/this member .*(?= of)/g)
        ?.at(-1)
        .match(/\d+/g)?.length ?? 0;
    return vi.waitFor(() => expect(members.map(sizeOf).sort()).toEqual(sizes), PATIENTLY);
  }

  test("gives the rows of one process, though members join, die and pause", async () => {
    const job = await newGroupJob(4, "restless");
    const sent = [];
    let sweep = 0;
    /** Keeps readings coming for as long as `change` takes. */
    async function feedDuring(change) {
      let isOver = false;
      const changing = change().finally(() => {
        isOver = true;
      });
      while (!isOver) {
        const readings = sweeps(sweep, ++sweep, 5);
        await job.send(keyedByPlace(readings));
        sent.push(...readings);
        await Promise.race([changing, new Promise((resolve) => setTimeout(resolve, 300))]);
      }
      await job.hasCommitted(sent.length);
    }

    const [first, second] = [job.start(), job.start()];
    await feedDuring(() => haveShares([first, second], [2, 2]));
    const third = job.start();
    await feedDuring(() => haveShares([first, second, third], [1, 1, 2]));
    await feedDuring(async () => {
      first.child.kill("SIGKILL");
      await haveShares([second, third], [2, 2]);
    });
    await feedDuring(async () => {
      second.child.kill("SIGSTOP");
      await haveShares([third], [4]);
    });
    await feedDuring(async () => {
      second.child.kill("SIGCONT");
      await haveShares([second, third], [2, 2]);
    });
    await feedDuring(async () => {
      await stop(third);
      await haveShares([second], [4]);
    });
    await stop(second);
    const offsets = await kafka.groupOffsets("restless", job.topic);
    expect(offsets.reduce((a, b) => a + b)).toBe(sent.length);

    await job.once();
    expect(await committedCounts(job.lake)).toMatchObject({ readings: sent.length, late: 0 });
    expect(windowRows(job.lake)).toEqual(expectedRows(sent));
  });

  test("with --once, a member finishes what another left when it died", async () => {
    const job = await newGroupJob(2, "once");
    const readings = sweeps(0, 150, 4);
    await job.send(keyedByPlace(readings));

    const [doomed, heir] = [job.start("--once"), job.start("--once")];
    await vi.waitFor(() => expect(doomed.output.stderr).toContain("this member"), PATIENTLY);
    doomed.child.kill("SIGKILL");
    await countsOf(heir);
    expect(windowRows(job.lake)).toEqual(expectedRows(readings));
  });

  test("refuses a place that is in the partitions of two members", async () => {
    const job = await newGroupJob(2, "split");
    const members = [job.start(), job.start()];
    await haveShares(members, [1, 1]);
    await job.send([0, 1].map((partition) => ({ partition, value: "1494282000,3,4,5" })));

    for (const { exited } of members) {
      const { status, stderr } = await exited;
      expect(status).toBe(1);
      expect(stderr).toContain("Place (3, 4) is in partitions 0 and 1");
    }
    expect((await committedCounts(job.lake)).readings).toBeLessThan(2);
  });

  test("turns away a member that has another lake", async () => {
    const job = await newGroupJob(2, "mixed");
    const member = job.start();
    await haveShares([member], [2]);

    const { status, stderr } = await job.start("-o", scratchFolder()).exited;
    expect(status).toBe(1);
    expect(stderr).toContain("write another lake");
    await stop(member);
  });
});

test("idle partitions hold nothing back, and their own windows close, in a group too", async () => {
  const jobs = [await newJob(3), await newJob(3, "--group", "idle")];
  const quiet = { time: START_MS, x: 9, y: 9, value: 1 };
  const busy = sweeps(0, 16, 2);
  for (const job of jobs) {
    await job.send(busy.map((reading) => ({ partition: 0, value: toLine(reading) })));
    await job.send([{ partition: 1, value: toLine(quiet) }]);
  }
  const runs = [jobs[0].start(), jobs[1].start(), jobs[1].start()];

  const watermarkMs = START_MS + 14 * SWEEP_MS;
  const final = expectedRows([quiet, ...busy]).filter((row) => row.window_end <= watermarkMs);
  for (const { lake } of jobs) {
    await vi.waitFor(async () => {
      const watermarks = (await summariesOf(lake)).map((summary) => summary.watermarkMs);
      expect(new Set(watermarks)).toEqual(new Set([watermarkMs]));
      expect(windowRows(lake)).toEqual(final);
    }, PATIENTLY);
  }
  await Promise.all(runs.map(stop));
});

test("a group's shards are packed apart, and a finished day is compacted for all", async () => {
  const job = await newJob(2, "--group", "packing");
  // Midnight comes at sweep 300.
  const readings = sweeps(0, 320, 3);
  await job.send(keyedByPlace(readings.slice(0, 9 * 200)));
  await job.once();
  await job.send(keyedByPlace(readings.slice(9 * 200, 9 * 280)));
  await job.once();
  await job.send(keyedByPlace(readings.slice(9 * 280)));
  await job.once();
  // A shard that ended first did not see how far the other came.
  await job.once();
  expect(await runWindrow(["compact", job.lake])).toMatchObject({ status: 0 });
  expect(textsIn(join(job.lake, "windows/date=2017-05-08"))).toHaveLength(2);
  expect(windowRows(job.lake)).toEqual(expectedRows(readings));
});
