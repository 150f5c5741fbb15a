import { isSlice, type Message, type Progress, type Step } from "../operator.js";
import type { Sink } from "../outputs/sink.js";

export type Receiver = (message: Message<unknown>) => Promise<void>;

export async function broadcast(message: Message<unknown>, receivers: readonly Receiver[]) {
  for (const receive of receivers) await receive(message);
}

export function stepReceiver(step: Step<unknown, unknown>, receivers: Receiver[]): Receiver {
  return async (message) => {
    for (const output of outputsOf(step, message)) await broadcast(output, receivers);
  };
}

function outputsOf(step: Step<unknown, unknown>, message: Message<unknown>) {
  if (!isSlice(message)) return step.advance?.(message) ?? [message];
  return message.isLate ? (step.addLate?.(message) ?? []) : step.add(message);
}

export function sinkReceiver(sink: Sink<unknown>): Receiver {
  return async (message) => {
    if (!isSlice(message)) await sink.advance?.(message);
    else if (!message.isLate) await sink.add(message);
  };
}

/** A receiver for each of several streams. Together they give the progress of the slowest. */
export function merge(count: number, receive: Receiver): Receiver[] {
  if (count === 1) return [receive];
  const latest: Progress[] = Array.from({ length: count }, () => ({ completeMs: -Infinity }));
  return latest.map((_, at) => async (message) => {
    if (isSlice(message)) return receive(message);
    latest[at] = message;
    const progress = slowest(latest);
    // A scan is reported once, after every stream has finished its own.
    if (progress.inputs) latest.splice(0, count, ...latest.map(withoutInputs));
    return receive(progress);
  });
}

function slowest(all: readonly Progress[]): Progress {
  const going = all.filter(({ isLast }) => !isLast);
  const completeMs = Math.min(...(going.length > 0 ? going : all).map((one) => one.completeMs));
  if (going.length === 0) return { completeMs, isLast: true };
  const isScanned = going.every(({ inputs }) => inputs);
  return { completeMs, inputs: isScanned ? going.flatMap(({ inputs }) => inputs!) : undefined };
}

function withoutInputs({ completeMs, isLast }: Progress): Progress {
  return { completeMs, isLast };
}
