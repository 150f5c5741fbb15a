import type { TaskPool, Tasks } from "./task-pool.js";

/** The last task given to any inline pool: they all share this thread's scratch memory. */
let turn: Promise<unknown> = Promise.resolve();

/** Runs tasks on the calling thread, one at a time. A task must not wait for another. */
export function inlinePool<Module extends Tasks<Module>>(module: Module): TaskPool<Module> {
  return {
    size: 1,
    run(name, input) {
      const output = turn.then(() => module[name](input));
      turn = output.catch(() => {});
      return output as Promise<never>;
    },
    async close() {},
  };
}
