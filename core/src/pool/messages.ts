import { messageOf, UsageError, WindrowError } from "../errors.js";

export interface Request {
  readonly name: string;
  readonly input: unknown;
}

interface Failure {
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
}

export type Reply = { readonly output: unknown } | { readonly failure: Failure };

const transfers = new WeakMap<object, ArrayBuffer[]>();

/** Marks `buffers` to be moved with a task's `output`, not copied. The task loses them. */
export function transferring<Output extends object>(
  output: Output,
  buffers: ArrayBuffer[],
): Output {
  transfers.set(output, buffers);
  return output;
}

export function transfersOf(output: unknown): ArrayBuffer[] {
  return transfers.get(output as object) ?? [];
}

export function toFailure(error: unknown): Failure {
  const { name, stack } = error instanceof Error ? error : new Error();
  return { name, message: messageOf(error), stack };
}

export function fromFailure(failure: Failure): Error {
  const Kind = { UsageError, WindrowError }[failure.name] ?? Error;
  return Object.assign(new Kind(failure.message), failure);
}
