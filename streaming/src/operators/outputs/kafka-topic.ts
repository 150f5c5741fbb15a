import type { KafkaLogin } from "../../sources/kafka/options.js";
import type { Destination } from "./sink.js";
import { toText } from "./text-files.js";

export interface KafkaOutputOptions<Item> extends KafkaLogin {
  /** Items with the same key go to the same partition. */
  key?(item: Item): string;
}

/** One message for each item. It is sent before the next checkpoint, so at least once. */
export function kafkaTopic<Item>(
  url: string,
  options: KafkaOutputOptions<Item>,
): Destination<Item> {
  return {
    name: url,
    async open({ logger }) {
      const { openProducer } = await import("../../sources/kafka/producer/producer.js");
      const producer = await openProducer(url, { ...options, logger });
      const toMessage = (item: Item) => ({ key: options.key?.(item), value: toText(item) });
      return {
        add: ({ items }) => producer.send(items.map(toMessage)),
        close: () => producer.close(),
      };
    },
  };
}
