import { totalmem } from "node:os";

/** Two thirds of the machine's memory, so that no JVM peer is slow for want of heap. */
export const JAVA_HEAP = `${Math.floor((totalmem() * 2) / 3 / 2 ** 20)}m`;
/** The collector that gets the most work done, at the price of long pauses. */
export const JAVA_COLLECTOR = "-XX:+UseParallelGC";
/** Well past the highest target, which is 150 times what Windrow takes. */
export const JAVA_LIMIT_SECONDS = 600;
