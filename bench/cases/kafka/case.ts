import { readFile } from "node:fs/promises";
import { openProducer } from "@windrow/streaming/kafka-producer";
import { KafkaBroker } from "@windrow/testdata/kafka/broker";
import { KAFKA_VERSION, kafkaClassPath } from "@windrow/testdata/kafka/classpath";
import type { Case } from "../../harness/case.js";
import { benchFile } from "../../harness/command.js";
import { runProcess } from "../../harness/processes.js";
import type { Contender } from "../../harness/race.js";
import { describeGrid, filesIn, type Load, referenceGrid, simulateLoad } from "../../loads/grid.js";
import { streaming } from "../../loads/windrow-contender.js";

const PARTITIONS = 4;
const MEMORY_LIMIT_MEGABYTES = 600;

export default {
  summary: "A Kafka backlog, against Kafka's own Java consumer and against files",
  async run(bench) {
    const load = await simulateLoad(bench, { ...referenceGrid(bench), sweeps: 10 });
    const broker = await KafkaBroker.start();
    try {
      await fillTopics(broker, load);
      const fromTopic = (name: string, topic: string): Contender => ({
        ...streaming(name, broker.url(topic)),
        memoryLimitMegabytes: MEMORY_LIMIT_MEGABYTES,
      });
      const [windrow] = await bench.race({
        title: `Kafka, one reading to a message: ${describeGrid(load)}`,
        contenders: [fromTopic("Windrow, the whole run", "single"), javaConsumer(broker, load)],
      });
      await bench.race({
        title: `Kafka, a thousand readings to a message: ${describeGrid(load)}`,
        contenders: [
          { ...streaming("Windrow, from files", load.folder), expected: windrow!.answer },
          { ...fromTopic("Windrow, from Kafka", "packed"), target: { atMost: 1.5 } },
        ],
      });
    } finally {
      await broker.stop();
    }
  },
} satisfies Case;

/** Kafka's own producer writes the single readings, in its default batches. */
async function fillTopics(broker: KafkaBroker, load: Load): Promise<void> {
  const files = await filesIn(load.folder);
  const producer = await openProducer(broker.url("packed"), { partitions: PARTITIONS });
  for (const file of files) await producer.sendReadings(await readFile(file), 1000);
  await producer.close();

  await (await openProducer(broker.url("single"), { partitions: PARTITIONS })).close();
  const program = [...(await kafkaClassPath()), benchFile("cases/kafka/SendReadings.java")];
  await runProcess({ argv: ["java", ...program, broker.address(), "single", ...files] });
}

function javaConsumer(broker: KafkaBroker, { side, sweeps }: Load): Contender {
  const messages = side * side * sweeps;
  let runs = 0;
  return {
    name: `ConsumerPerformance ${KAFKA_VERSION}, only reading`,
    command: () => {
      const flags = [
        "--topic",
        "single",
        "--num-records",
        `${messages}`,
        "--group",
        `run-${runs++}`,
      ];
      return { argv: ["java", ...broker.toolArgs("ConsumerPerformance", flags)] };
    },
    answer: async ({ stdoutFile }) => {
      const [names, figures] = (await readFile(stdoutFile, "utf8")).trim().split("\n").slice(-2);
      return Number(figures!.split(", ")[names!.split(", ").indexOf("data.consumed.in.nMsg")]);
    },
    expected: messages,
    target: { atLeast: 1 },
  };
}
