import { once } from "node:events";
import { inspect } from "node:util";
import { formatTime } from "@windrow/core/time";
import { formatCount } from "@windrow/core/wording";
import { type Batch, batchTime } from "../operator.js";
import type { Destination } from "./sink.js";

/** Hands each slice to a function, and waits for it. */
export function callback<Item>(take: (slice: Batch<Item>) => unknown): Destination<Item> {
  return {
    name: "a function",
    open: async ({ batching }) => ({
      async add({ endMs, items }) {
        await take({ ...batchTime(batching, endMs), items });
      },
    }),
  };
}

/** Prints a batch that has been cut down to its first items, unless it is empty. */
export async function printPreview(batch: Batch<unknown>, itemCount: number): Promise<void> {
  if (itemCount === 0) return;
  const lines = [`--- ${formatTime(batch.startMs)} to ${formatTime(batch.endMs)}`];
  for (const item of batch.items) {
    const options = { breakLength: Infinity, compact: true, depth: 6 };
    lines.push(typeof item === "string" ? item : inspect(item, options));
  }
  const hiddenCount = itemCount - batch.items.length;
  if (hiddenCount > 0) lines.push(`... and ${formatCount(hiddenCount)} more`);
  if (!process.stdout.write(`${lines.join("\n")}\n`)) await once(process.stdout, "drain");
}
