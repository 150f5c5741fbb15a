import { join } from "node:path";
import { fetchJars } from "../maven.js";

export const KAFKA_VERSION = "4.4.0";

const ARTIFACTS = [
  `org.apache.kafka:kafka_2.13:${KAFKA_VERSION}`,
  `org.apache.kafka:kafka-tools:${KAFKA_VERSION}`,
  "org.slf4j:slf4j-simple:1.7.36",
];

/** The arguments that give `java` Kafka's classes. They are fetched the first time. */
export async function kafkaClassPath(): Promise<string[]> {
  return ["-cp", join(await fetchJars("kafka", ARTIFACTS), "*")];
}
